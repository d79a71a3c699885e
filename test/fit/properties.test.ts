import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../support/problems.js';
import { cost, iteration, kktViolation, total } from '../support/reference.js';

const problems = fc
  .record({
    rows: fc.integer({ min: 1, max: 14 }),
    columns: fc.integer({ min: 1, max: 14 }),
    rank: fc.integer({ min: 1, max: 6 }),
    seed: fc.nat(),
    density: fc.constantFrom(1, 0.6, 0.25),
    l1: fc.constantFrom(0, 0, 0.05, 1),
  })
  .map(({ rows, columns, rank, seed, density, l1 }) => {
    const { V, W, H } = makeProblem(rows, columns, rank, seed, density);
    const terms = { l1W: l1, l1H: 2 * l1 };
    const options = { rank, init: { W, H }, tolerance: 0, ...terms };
    return { V, W, H, terms, options, mass: total(V.flat()) };
  });

describe.each([
  ['auto', 150],
  ['graph', 15],
])('kernels: %s', (kernels, numRuns) => {
  const check = (property, runs = numRuns) =>
    fc.assert(
      fc.asyncProperty(problems, async (problem) => {
        const before = tf.memory().numTensors;
        await property(problem);
        expect(tf.memory().numTensors).toBe(before);
      }),
      { seed: 2013, numRuns: runs },
    );

  test.each(['mu', 'dna'] as const)('%s takes the steps of the reference', (solver) =>
    check(async ({ V, W, H, terms, options, mass }) => {
      const result = await fit(V, { ...options, solver, kernels, maxIterations: 2 });
      const costs = [cost(V, W, H, terms)];
      for (let i = 0; i < 2; i++) {
        ({ W, H } = iteration(solver, V, W, H, terms));
        costs.push(cost(V, W, H, terms));
      }
      costs.forEach((expected, i) =>
        expect(Math.abs(result.history[i] - expected)).toBeLessThanOrEqual(
          1e-4 * expected + 1e-6 * mass,
        ),
      );
      // DNA's choice between two candidates of equal cost is down to rounding.
      if (solver === 'mu') expect(relativeError(result.W, W)).toBeLessThan(1e-4);
      if (solver === 'mu') expect(relativeError(result.H, H)).toBeLessThan(1e-4);
    }),
  );

  test.each(SOLVERS)('%s never raises the cost, and reports it truly', (solver) =>
    check(async ({ V, terms, options, mass }) => {
      const { history, W, H } = await fit(V, { ...options, solver, kernels, maxIterations: 25 });
      const rounding = (value) => 1e-6 * (mass + value);
      history.slice(1).forEach((value, i) => {
        expect(value).toBeLessThanOrEqual(history[i] + rounding(value));
      });
      const expected = cost(V, W, H, terms);
      expect(Math.abs(history[25] - expected)).toBeLessThanOrEqual(rounding(expected));
      expect([...W.flat(), ...H.flat()].every((x) => x >= 0 && x < Infinity)).toBe(true);
    }),
  );

  test.each(SOLVERS)('%s gives the same for sparse and dense input', (solver) =>
    check(async ({ V, options, mass }) => {
      const settings = { ...options, solver, kernels, maxIterations: 3 };
      const [dense, sparse] = [await fit(V, settings), await fit(toSparse(V), settings)];
      dense.history.forEach((expected, i) =>
        expect(Math.abs(sparse.history[i] - expected)).toBeLessThanOrEqual(
          1e-3 * expected + 1e-6 * mass,
        ),
      );
    }),
  );

  test.each(['dna', 'coupled'])('%s converges to a KKT point', (solver) =>
    check(
      async ({ V, terms, options, mass }) => {
        fc.pre(mass > 0);
        const maxIterations = kernels === 'auto' ? 3000 : 300;
        const { W, H } = await fit(V, { ...options, solver, kernels, maxIterations });
        const { descent, slackness } = kktViolation(V, W, H, terms);
        expect(descent).toBeLessThan(0.02);
        expect(slackness).toBeLessThan(2e-3);
      },
      Math.ceil(numRuns / 5),
    ),
  );
});
