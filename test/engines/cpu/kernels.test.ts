import '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../../support/problems.js';
import { table } from '../../support/reference.js';

beforeAll(() => tf.setBackend('wasm'));

// The shapes straddle every tile, panel, block and strip boundary of the kernels.
const SHAPES = [
  [1, 1, 1],
  [7, 9, 2],
  [65, 17, 5],
  [15, 131, 11],
  [263, 33, 13],
  [41, 39, 18],
  [50, 47, 23],
  [75, 81, 67],
];

describe.each(SOLVERS)('fused %s equals the graph', (solver) => {
  async function compare(V, options) {
    const settings = { solver, maxIterations: 2, tolerance: 0, ...options };
    const [fused, graph] = [
      await fit(V, settings),
      await fit(V, { ...settings, kernels: 'graph' }),
    ];
    expect([fused.kernels, graph.kernels]).toEqual(['fused', 'graph']);
    fused.history.forEach((cost, i) =>
      expect(Math.abs(cost - graph.history[i])).toBeLessThan(1e-4 * cost + 1e-5),
    );
    expect(relativeError(fused.W, graph.W)).toBeLessThan(2e-3);
    expect(relativeError(fused.H, graph.H)).toBeLessThan(2e-3);
  }

  test.each(SHAPES)('on %i×%i at rank %i', async (rows, columns, rank) => {
    const { V, W, H } = makeProblem(rows, columns, rank, rows, rows > 1 ? 0.7 : 1);
    await compare(V, { rank, init: { W, H }, threads: 2 });
    await compare(toSparse(V), { rank, init: { W, H }, l1W: 0.3, l1H: 0.1, threads: 1 });
    await compare(toSparse(V), { rank, seed: 3 });
  });

  test('with weights, missing entries and fixed components', async () => {
    const { V, W, H } = makeProblem(21, 70, 5, 4, 0.7);
    const holes = V.map((row, n) => row.map((v, t) => ((n + 3 * t) % 7 ? v : NaN)));
    const weights = table(21, 70, (n, t) => (n * t) % 4);
    const options = { rank: 5, init: { W, H }, missing: 'nan', fixed: { W: [1, 4], H: [0] } };
    await compare(holes, options);
    await compare(toSparse(holes), options);
    await compare(holes, { ...options, weights });
    await compare(toSparse(holes), { ...options, weights: toSparse(weights) });
  });

  test('bit for bit on any number of threads', async () => {
    const { V } = makeProblem(600, 300, 9, 5, 0.5);
    for (const input of [V, toSparse(V)]) {
      const run = (threads) => fit(input, { rank: 9, solver, maxIterations: 30, threads });
      const [one, three] = [await run(1), await run(3)];
      expect([one.threads, three.threads]).toEqual([1, 3]);
      expect({ ...three, threads: 1, dispose: 0 }).toEqual({ ...one, dispose: 0 });
    }
  });
});

test('fits that run at the same time do not disturb each other', async () => {
  const runs = [1, 2, 3].map((seed) => {
    const { V } = makeProblem(200, 150, 6, seed);
    return () => fit(V, { rank: 6, maxIterations: 40, tolerance: 0, threads: 2 });
  });
  const together = await Promise.all(runs.map((run) => run()));
  for (const [i, run] of runs.entries()) expect((await run()).W).toEqual(together[i].W);
});

test.each([1.5, 1.9])(
  'at β = %f, an entry that the model cannot reach costs v^β/β(β − 1)',
  async (loss) => {
    const options = { rank: 1, loss, init: { W: [[1], [0]] }, fixed: { W: true } };
    const { cost } = await fit([[2], [3]], options);
    expect(cost).toBeCloseTo(3 ** loss / (loss * (loss - 1)), 3);
  },
);
