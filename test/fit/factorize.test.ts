import * as tf from '@tensorflow/tfjs';
import { factorize, klDivergence, SparseMatrix } from '../../src/index.js';
import { hasConverged } from '../../src/fit/stopping.js';
import { createRandom } from '../../src/util/random.js';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../support/problems.js';
import { cost, iteration, multiply, table, total, transpose } from '../support/reference.js';

const { V, W, H } = makeProblem(20, 16, 3);

describe.each(['auto', 'graph'] as const)('kernels: %s', (kernels) => {
  const options = { rank: 3, kernels, maxIterations: 8, tolerance: 0 };
  let tensors: number;
  beforeEach(() => void (tensors = tf.memory().numTensors));
  afterEach(() => expect(tf.memory().numTensors).toBe(tensors));

  test('the default start is the documented one', async () => {
    let x = 1;
    const drawn = table(20, 3, () => (x = (48271 * x) % 2147483647));
    const sums = transpose(drawn).map(total);
    const parts = drawn.map((row) => row.map((value, r) => value / sums[r]));
    const expected = iteration('mu', V, parts, multiply(transpose(parts), V));
    const start = await fit(V, { ...options, maxIterations: 0 });
    expect(relativeError(start.W, expected.W)).toBeLessThan(1e-5);
    expect(relativeError(start.H, expected.H)).toBeLessThan(1e-5);
    expect(start).toMatchObject({ iterations: 0, history: [start.cost] });
  });

  test('inputs are left as they were', async () => {
    const given = [V, W, H].map((rows) => tf.tensor2d(rows));
    await fit(given[0], { ...options, init: { W: given[1], H: given[2] } });
    expect(given.map((tensor) => tensor.arraySync())).toEqual([V, W, H]);
    tf.dispose(given);
  });

  test('onIteration sees each cost and its factors', async () => {
    const seen = [];
    let last;
    const onIteration = async (progress) => {
      const factors = (last = progress).factors();
      expect((await klDivergence(V, factors.W, factors.H)) / progress.cost).toBeCloseTo(1, 4);
      tf.dispose(factors);
      seen.push([progress.iteration, progress.cost]);
    };
    const { history, stopReason } = await fit(V, { ...options, onIteration });
    expect(seen).toEqual([...history.entries()].slice(1));
    expect(stopReason).toBe('maxIterations');
    expect(last.factors).toThrow('The factors of iteration 8 went with its callback.');
  });

  test('an abort keeps the work done, and a fit can go on from it', async () => {
    const controller = new AbortController();
    const onIteration = ({ iteration }) => iteration === 3 && controller.abort();
    const part = await fit(V, { ...options, signal: controller.signal, onIteration });
    expect(part).toMatchObject({ stopReason: 'aborted', iterations: 3 });
    const rest = await fit(V, { ...options, init: part, maxIterations: 5 });
    expect(relativeError(rest.W, (await fit(V, options)).W)).toBeLessThan(1e-4);
    expect((await fit(V, { ...options, signal: controller.signal })).iterations).toBe(0);
  });

  test('errors from callbacks pass through', async () => {
    const fail = () => {
      throw new Error('mine');
    };
    const onIteration = ({ restart }) => restart === 1 && fail();
    await expect(factorize(V, { ...options, restarts: 2, onIteration })).rejects.toThrow('mine');
    const killing = { ...options, l1W: 1e3, l1H: 1e3, maxIterations: 40, onWarning: fail };
    await expect(factorize(V, killing)).rejects.toThrow('mine');
  });

  test('restarts keep the best of successive seeds', async () => {
    const singles = [];
    for (const seed of [7, 8, 9]) singles.push(await fit(V, { ...options, seed }));
    const best = await fit(V, { ...options, seed: 7, restarts: 3 });
    expect(best.restartCosts).toEqual(singles.map(({ cost }) => cost));
    expect(new Set(best.restartCosts).size).toBe(3);
    expect(best.cost).toBe(Math.min(...best.restartCosts));
    expect(best.W).toEqual(singles[best.seed - 7].W);
  });

  test.each(SOLVERS)('%s leaves fixed components bit for bit', async (solver) => {
    const fixed = { W: [0, 2], H: [1] };
    const some = await fit(V, { ...options, solver, init: { W, H }, fixed, l1W: 1, l1H: 1 });
    const [parts, given] = [transpose(some.W), transpose(W)];
    expect([parts[0], parts[2], some.H[1]]).toEqual([given[0], given[2], H[1]]);
    expect(parts[1]).not.toEqual(given[1]);
    expect(some.history).toEqual([...some.history].sort((a, b) => b - a));
    expect((await fit(V, { ...options, solver, init: { W }, fixed: { W: true } })).W).toEqual(W);
    expect((await fit(V, { ...options, solver, init: { H }, fixed: { H: true } })).H).toEqual(H);
  });

  const holes = V.map((row, n) => row.map((v, t) => ((n + 2 * t) % 5 ? (n % 7) * v : NaN)));
  const weights = table(20, 16, (n, t) => 100 * ((n + t) % 3));

  test.each([
    ['dense', holes, undefined],
    ['sparse', toSparse(holes), undefined],
    ['dense, dense weights', holes, weights],
    ['dense, sparse weights', holes, toSparse(weights)],
    ['sparse, dense weights', toSparse(holes), weights],
    ['sparse, sparse weights', toSparse(holes), toSparse(weights)],
  ])('missing entries follow the reference: %s', async (_name, input, given) => {
    const terms = { l1W: 0.5, l1H: 0.2, weights: given && weights };
    const settings = { ...options, ...terms, weights: given, init: { W, H }, missing: 'nan' };
    for (const solver of ['mu', 'dna'] as const) {
      const expected = iteration(solver, holes, W, H, terms);
      const result = await fit(input, { ...settings, solver, maxIterations: 1 });
      expect(relativeError(result.W, expected.W)).toBeLessThan(1e-4);
      expect(result.cost / cost(holes, expected.W, expected.H, terms)).toBeCloseTo(1, 4);
    }
    const coupled = await fit(input, settings);
    expect(coupled.cost / cost(holes, coupled.W, coupled.H, terms)).toBeCloseTo(1, 4);
    expect(coupled.history).toEqual([...coupled.history].sort((a, b) => b - a));
  });

  test('nndsvd is positive, better than a random start, and the same for sparse input', async () => {
    const start = (input, init) => fit(input, { ...options, init, maxIterations: 0 });
    const [dense, sparse] = [await start(V, 'nndsvd'), await start(toSparse(V), 'nndsvd')];
    expect(Math.min(...dense.W.flat(), ...dense.H.flat())).toBeGreaterThan(0);
    expect(relativeError(sparse.W, dense.W)).toBeLessThan(1e-2);
    expect(dense.cost).toBeLessThan(0.6 * (await start(V, 'random')).cost);
  });
});

test('missing entries of a low-rank matrix are imputed', async () => {
  const exact = multiply(W, H);
  const holes = exact.map((row, n) => row.map((v, t) => ((n + 2 * t) % 5 ? v : NaN)));
  const result = await fit(holes, { rank: 3, missing: 'nan' });
  expect(relativeError(multiply(result.W, result.H), exact)).toBeLessThan(1e-2);
});

describe('stopping', () => {
  test.each(SOLVERS)('%s does not stop on the plateau', async (solver) => {
    const flat = makeProblem(3000, 20, 2).V.map((row) => row.map((v) => v + 5));
    const options = { rank: 2, solver, maxIterations: 2000 };
    const result = await fit(flat, { ...options, tolerance: 1e-3 });
    const best = await fit(flat, { rank: 2, tolerance: 1e-6 });
    expect(result.stopReason).toBe('converged');
    expect(result.cost - best.cost).toBeLessThan(0.2 * (result.history[0] - best.cost));
    if (solver === 'mu') expect(1 - result.history[1] / result.history[0]).toBeLessThan(1e-3);
  });

  test('a first big gain does not hide a plateau after it', () => {
    const history = [1e9, ...Array.from({ length: 40 }, (_, i) => 1e6 - 1.03 ** i)];
    const stops = history.map((_, i) => hasConverged(history.slice(0, i + 1), 1e-4, 1e-3));
    expect(stops).not.toContain(true);
  });

  test('an exact fit stops, and tolerance 0 does not', async () => {
    const exact = table(6, 5, (n, t) => (n + 1) * (t + 1));
    expect((await fit(exact, { rank: 1 })).iterations).toBeLessThan(20);
    expect((await fit(exact, { rank: 1, tolerance: 0, maxIterations: 50 })).iterations).toBe(50);
  });
});

test('a penalty on one factor alone is warned of', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { warnings } = await fit(V, {
    rank: 2,
    l1H: 1,
    maxIterations: 1,
    tolerance: 0,
    onWarning: undefined,
  });
  expect(warnings).toEqual([expect.stringContaining('l1H is set without l1W')]);
  expect(warn.mock.calls).toEqual([[`tfjs-nmf: ${warnings[0]}`]]);
  warn.mockRestore();
  const held = await fit(V, { rank: 3, l1H: 1, init: { W }, fixed: { W: true } });
  expect(held.warnings).toEqual([]);
});

test('the graph takes over where WebAssembly SIMD is missing', async () => {
  const compile = jest.spyOn(WebAssembly, 'Module').mockImplementation(() => {
    throw new WebAssembly.CompileError('invalid opcode');
  });
  let fresh;
  jest.doMock('@tensorflow/tfjs', () => tf);
  jest.doMock('@tensorflow/tfjs-core', () => tf);
  jest.isolateModules(() => (fresh = require('../support/problems.js')));
  const result = await fresh.fit(V, { rank: 2, maxIterations: 1, tolerance: 0 });
  compile.mockRestore();
  expect(result).toMatchObject({ kernels: 'graph', warnings: [expect.stringContaining('SIMD')] });
});

test('neighbouring seeds give unrelated streams', () => {
  const [a, b] = [1, 2].map((seed) => Array.from({ length: 4000 }, createRandom(seed)));
  expect(total(a.map((x, i) => (x - 0.5) * (b[i] - 0.5) * 12)) / 4000).toBeCloseTo(0, 1);
});

test('klDivergence matches the reference', async () => {
  const gappy = V.map((row) => row.map((v) => (v < 1 ? 0 : v)));
  const expected = cost(gappy, W, H);
  expect(await klDivergence(gappy, W, H)).toBeCloseTo(expected, 9);
  expect(await klDivergence(toSparse(gappy), W, H)).toBeCloseTo(expected, 9);
  expect(await klDivergence(gappy, multiply(W, H))).toBeCloseTo(expected, 4);
  expect(await klDivergence([[1, 0]], [[0, 0]])).toBe(Infinity);
  await expect(klDivergence(V, H, W)).rejects.toThrow('W (3×16) times H (20×3) does not have');
});

test('triplets, CSR and CSC build the same matrix', () => {
  const shape = [2, 3] as const;
  const expected = toSparse([
    [0, 2, 3],
    [4, 0, 5],
  ]);
  const csr = { shape, pointers: [0, 2, 4], indices: [2, 1, 0, 2], values: [3, 2, 4, 5] };
  const csc = { shape, pointers: [0, 1, 2, 4], indices: [1, 0, 0, 1], values: [4, 2, 3, 5] };
  expect(SparseMatrix.fromCSR(csr)).toEqual(expected);
  expect(SparseMatrix.fromCSC(csc)).toEqual(expected);
  expect(SparseMatrix.fromCSC({ ...csr, shape: [3, 2] })).toEqual(expected.transpose());
  expect([...expected.values]).toEqual(csc.values);
});
