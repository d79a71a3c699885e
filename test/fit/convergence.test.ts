import * as tf from '@tensorflow/tfjs';
import { factorize, klDivergence } from '../../src/index.js';
import { hasConverged, patienceFor } from '../../src/fit/stopping.js';
import { forbidLeaks } from '../estimator/support.js';
import { makeCounts } from '../support/counts.js';
import { describeWithData, readData } from '../support/environment.js';
import { fit, makeProblem, toSparse } from '../support/problems.js';
import { cost, multiply, table } from '../support/reference.js';

forbidLeaks();

const { V, W, H } = makeCounts(18, 14, 3, 40);
const withHotEntry = (value) => [...V.map((row) => [...row, 0]), [...V[0].map(() => 0), value]];
let best: number;
beforeAll(async () => (best = (await fit(V, { rank: 3, restarts: 3 })).cost));

describe('stopping', () => {
  test('a small problem waits out a saddle, and a large one cannot afford to', () => {
    const history = Array.from({ length: 140 }, (_, i) => 1000 + 500 * 0.6 ** i - 0.02 * i);
    const patienceAt = (shape, rank) =>
      patienceFor({ data: { shape }, conditions: [] }, rank, 1e-4);
    const [small, large] = [patienceAt([96, 21], 5), patienceAt([4096, 400], 40)];
    expect([small, large]).toEqual([60, 6]);
    expect(hasConverged(history, small, 1e-4, 0)).toBe(false);
    expect(hasConverged(history, large, 1e-4, 0)).toBe(true);
  });

  test('small gains that grow are a plateau', () => {
    const history = Array.from({ length: 10 }, (_, i) => 1000 - 0.002 * i ** 2);
    expect(hasConverged(history, 6, 1e-4, 0)).toBe(false);
  });

  test.each([{}, { l1W: 3, l1H: 3, rank: 6 }, { solver: 'dna' }])(
    'a fit that has converged under one limit has under any higher one: %j',
    async (given) => {
      const options = { rank: 3, ...given };
      const { iterations, history } = await fit(V, options);
      for (let maxIterations = 1; maxIterations < iterations + 20; maxIterations++) {
        const result = await fit(V, { ...options, maxIterations });
        expect(result.stopReason).toBe(maxIterations < iterations ? 'maxIterations' : 'converged');
        expect(result.history).toEqual(history.slice(0, maxIterations + 1));
      }
    },
  );

  test.each([1, 2, 3])('large counts reach their least cost, seed %i', async (seed) => {
    const large = makeCounts(18, 14, 3, 1e8, seed);
    const result = await fit(large.V, { rank: 3 });
    const reached = cost(large.V, result.W, result.H);
    expect(reached).toBeLessThan(cost(large.V, large.W, large.H));
    expect(result.cost / reached).toBeCloseTo(1, 2);
  });

  test.each([1, 2, 3, 4])('mu does not call zeros in its start a minimum, %i', async (seed) => {
    const { random } = makeCounts(1, 1, 1, 1, seed);
    const holed = (rows) => rows.map((row) => row.map(() => Math.max(random() - 0.5, 0)));
    const result = await fit(V, { rank: 3, solver: 'mu', init: { W: holed(W), H: holed(H) } });
    const reachable = (await fit(V, { rank: 3, init: result })).cost;
    if (result.cost > 1.03 * reachable) expect(result.stopReason).toBe('maxIterations');
    else expect(result.cost).toBeGreaterThanOrEqual(0.999 * reachable);
  });

  test.each(['mu', 'dna'])('%s takes the same steps whether or not it may stop', async (solver) => {
    const stopped = await fit(V, { rank: 3, solver });
    const counted = await fit(V, {
      rank: 3,
      solver,
      tolerance: 0,
      maxIterations: stopped.iterations,
    });
    expect(stopped.stopReason).toBe('converged');
    expect([stopped.W, stopped.history]).toEqual([counted.W, counted.history]);
  });

  test.each([1, 2, 3])('an exact product ends without a warning, seed %i', async (seed) => {
    const exact = makeCounts(18, 14, 3, 5, seed);
    expect((await fit(multiply(exact.W, exact.H), { rank: 3 })).warnings).toEqual([]);
  });
});

describeWithData('breast21', () => {
  test('fits do not stop on a plateau', async () => {
    const { matrix } = await readData('breast21/Samples_SBS.txt');
    for (let seed = 0; seed < 12; seed++) {
      const long = await fit(matrix, { rank: 5, seed, tolerance: 0 });
      expect((await fit(matrix, { rank: 5, seed })).cost).toBeLessThan(1.03 * long.cost);
    }
  });
});

describe('wasted components', () => {
  test.each([
    ['coupled', 'auto', withHotEntry(1e7)],
    ['coupled', 'auto', toSparse(withHotEntry(1e11))],
    ['coupled', 'graph', withHotEntry(1e7)],
    ['dna', 'auto', withHotEntry(1e7)],
  ])('a hot entry takes only one: %s, kernels %s', async (solver, kernels, data) => {
    const result = await fit(data, { rank: 4, solver, kernels, tolerance: 3e-4 });
    expect(await klDivergence(data, result.W, result.H)).toBeLessThan(1.05 * best);
    expect(result.warnings).toEqual([]);
  });

  const twins = { W: table(18, 3, () => 1), H: table(3, 14, () => 1) };
  const idle = { W: W.map(([a, b]) => [a, b, 0]), H: [H[0], H[1], H[2].map(() => 0)] };

  test.each([twins, idle])('are put to use, and the cost never rises', async (init) => {
    const { cost, history } = await fit(V, { rank: 3, init });
    expect(cost).toBeLessThan(1.02 * best);
    history.slice(1).forEach((each, i) => expect(each).toBeLessThan(1.00001 * history[i]));
  });

  test('a trial that fails is never seen, even if the fit ends during it', async () => {
    const options = { rank: 5, l1W: 25, l1H: 25 };
    const onIteration = async (progress) => {
      const factors = progress.factors();
      const truth = cost(V, await factors.W.array(), await factors.H.array(), options);
      tf.dispose(factors);
      expect(progress.cost / truth).toBeCloseTo(1, 4);
    };
    const { history, deadComponents } = await fit(V, { ...options, onIteration });
    expect(deadComponents.length).toBeGreaterThan(0);
    const during = history.findIndex((each, i) => each === history[i - 4]);
    const cut = await factorize(V, { ...options, maxIterations: during, onWarning() {} });
    expect(cut.cost).toBe(history[during]);
    expect(cost(V, await cut.W.array(), await cut.H.array(), options) / cut.cost).toBeCloseTo(1, 4);
    cut.dispose();
  });
});

test('no fit of huge counts stops far short without a word', async () => {
  const { W, H } = makeProblem(20, 24, 4);
  const counts = multiply(W, H).map((row, n) =>
    row.map((z, t) => 3e10 * z + Math.sqrt(6e10 * z) * Math.sin(1e3 * (n + 1) ** 2 * (t + 1))),
  );
  const codes = [];
  for (let seed = 0; seed < 4; seed++) {
    const options = { rank: 4, seed, threads: 1, maxIterations: 2000 };
    const { cost, diagnostics } = await fit(counts, options);
    codes.push(...diagnostics.map(({ code }) => code));
    if (diagnostics.length > 0) continue;
    expect(cost).toBeLessThan(1.1 * (await fit(counts, { ...options, tolerance: 0 })).cost);
  }
  expect(codes).toContain('rounding-limit');
});
