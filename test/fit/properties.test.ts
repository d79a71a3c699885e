import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../support/problems.js';
import {
  betaOf,
  bulk,
  cost,
  iteration,
  kktViolation,
  total,
  transpose,
  type Rows,
  type Terms,
} from '../support/reference.js';

function problemsFor(loss: string | number, hasL2: boolean) {
  return (
    fc
      .record({
        rows: fc.integer({ min: 1, max: 14 }),
        columns: fc.integer({ min: 1, max: 14 }),
        rank: fc.integer({ min: 1, max: 6 }),
        // Seed 0 can plant a lone entry of 1e-16, so far under the start that other losses meet floors.
        seed: loss === 'kl' ? fc.nat() : fc.integer({ min: 1 }),
        // Itakura–Saito refuses zeros.
        density: loss === 'itakura-saito' ? fc.constant(1) : fc.constantFrom(1, 0.6, 0.25),
        l1: fc.constantFrom(0, 0, 0.05, 1),
        ...(hasL2 && { l2: fc.constantFrom(0.02, 0.5) }),
      })
      .map(({ rows, columns, rank, seed, density, l1, l2 = 0 }) => {
        const { V, W, H } = makeProblem(rows, columns, rank, seed, density);
        const terms = { loss, l1W: l1, l1H: 2 * l1, l2W: 2 * l2, l2H: l2 };
        const options = { rank, init: { W, H }, tolerance: 0, ...terms };
        return { V, W, H, terms, options, mass: bulk(V, terms) };
      })
      // Rounding is measured against the data, and beside KL the floor of the model has a cost.
      .filter(({ mass }) => loss === 'kl' || mass > 0)
  );
}

/** Whether L1 has all but removed a component, above β = 1. It then comes back as zeros. */
function diesOfL1(V: Rows, W: Rows, H: Rows, terms: Terms) {
  const sizes = transpose(W).map((w, r) => total(w) * total(H[r]));
  return betaOf(terms) > 1 && terms.l1W > 0 && Math.min(...sizes) < 1e-6 * total(V.flat());
}

const cases = ['kl', 'frobenius', 'itakura-saito', 0.5, 1.5].flatMap((loss) =>
  [false, true].flatMap((hasL2) => ['auto', 'graph'].map((kernels) => ({ loss, hasL2, kernels }))),
);

describe.each(cases)('loss $loss, L2 $hasL2, kernels $kernels', ({ loss, hasL2, kernels }) => {
  const problems = problemsFor(loss, hasL2);
  const isPlainKl = loss === 'kl' && !hasL2;
  const numRuns = { auto: isPlainKl ? 150 : 25, graph: isPlainKl ? 15 : 2 }[kernels];
  /** DNA is for KL without L2. */
  const among = <T>(solvers: readonly T[]) => solvers.filter((it) => isPlainKl || it !== 'dna');
  const check = (property, runs = numRuns) =>
    fc.assert(
      fc.asyncProperty(problems, async (problem) => {
        const before = tf.memory().numTensors;
        await property(problem);
        expect(tf.memory().numTensors).toBe(before);
      }),
      { seed: 2013, numRuns: runs },
    );

  test.each(among(['mu', 'dna'] as const))('%s takes the steps of the reference', (solver) =>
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
      if (solver !== 'mu' || diesOfL1(V, W, H, terms)) return;
      expect(relativeError(result.W, W)).toBeLessThan(1e-4);
      expect(relativeError(result.H, H)).toBeLessThan(1e-4);
    }),
  );

  test.each(among(SOLVERS))('%s never raises the cost, and reports it truly', (solver) =>
    check(async ({ V, terms, options, mass }) => {
      const { history, W, H } = await fit(V, { ...options, solver, kernels, maxIterations: 25 });
      // A power of a model near 1e-30 has fewer digits.
      const share = loss === 1.5 && diesOfL1(V, W, H, terms) ? 4e-6 : 1e-6;
      const rounding = (value) => share * (mass + value);
      history.slice(1).forEach((value, i) => {
        expect(value).toBeLessThanOrEqual(history[i] + rounding(value));
      });
      const expected = cost(V, W, H, terms);
      expect(Math.abs(history[25] - expected)).toBeLessThanOrEqual(rounding(expected));
      expect([...W.flat(), ...H.flat()].every((x) => x >= 0 && x < Infinity)).toBe(true);
    }),
  );

  test.each(among(SOLVERS))('%s gives the same for sparse and dense input', (solver) =>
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

  test.each(among(['dna', 'coupled']))('%s converges to a KKT point', (solver) =>
    check(
      async ({ V, terms, options, mass }) => {
        fc.pre(mass > 0);
        const maxIterations = { auto: isPlainKl ? 3000 : 500, graph: isPlainKl ? 300 : 150 }[
          kernels
        ];
        const { W, H } = await fit(V, { ...options, solver, kernels, maxIterations });
        const { descent, slackness } = kktViolation(V, W, H, terms);
        expect(descent).toBeLessThan(0.02);
        expect(slackness).toBeLessThan(2e-3);
      },
      Math.ceil(numRuns / (isPlainKl ? 5 : 10)),
    ),
  );
});

// As one factor shrinks, the floor under the other must not grow, and keep a penalty in the cost.
describe.each(['mu', 'coupled'])('%s, when L1 removes a component', (solver) => {
  test.each(['frobenius', 1.5])('reports the cost of its factors under %s', async (loss) => {
    const [V, terms] = [[[1]], { loss, l1W: 4, l1H: 4 }];
    const { W, H, history } = await fit(V, { ...terms, rank: 1, solver });
    const expected = cost(V, W, H, terms);
    expect(Math.abs(history.at(-1) - expected)).toBeLessThan(1e-6 * (1 + expected));
  });
});
