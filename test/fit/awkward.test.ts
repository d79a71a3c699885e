import * as tf from '@tensorflow/tfjs';
import { SparseMatrix } from '../../src/index.js';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../support/problems.js';
import { cost, multiply, table, total, transpose } from '../support/reference.js';

const { V } = makeProblem(9, 7, 3);
const edit = (change) => V.map((row, n) => row.map((v, t) => change(v, n, t)));

const CASES = SOLVERS.flatMap((solver) =>
  ['auto', 'graph'].flatMap((kernels) =>
    ['dense', 'sparse'].map((form) => [solver, kernels, form]),
  ),
);

describe.each(CASES)('%s, kernels %s, %s', (solver, kernels, form) => {
  async function run(rows, options = {}) {
    const settings = { rank: 3, solver, kernels, maxIterations: 6, tolerance: 0, ...options };
    const result = await fit(form === 'sparse' ? toSparse(rows) : rows, settings);
    const { W, H } = result;
    expect([W.length, W[0].length]).toEqual([rows.length, settings.rank]);
    expect([H.length, H[0].length]).toEqual([settings.rank, rows[0].length]);
    expect([...W.flat(), ...H.flat()].every((x) => x >= 0 && x < Infinity)).toBe(true);
    const stored = rows.map((row) => row.map(Math.fround));
    const expected = cost(stored, W, H, options);
    expect(Math.abs(result.cost - expected)).toBeLessThanOrEqual(
      2e-6 * (total(rows.flat()) + expected),
    );
    return result;
  }

  test('empty rows and columns get zeros', async () => {
    const { W, H } = await run(edit((v, n, t) => (n === 2 || t === 6 ? 0 : v)));
    expect([W[2], transpose(H)[6]]).toEqual(table(2, 3, () => 0));
  });

  test.each(['random', 'nndsvd'])('an all-zero matrix is fitted exactly from %s', async (init) => {
    const { W, H, cost, warnings } = await run(
      table(4, 5, () => 0),
      { init },
    );
    expect([cost, total(multiply(W, H).flat())]).toEqual([0, 0]);
    expect(warnings).toEqual([expect.stringContaining('Every entry of V is zero')]);
  });

  test.each([1e-323, 1e-42, 1e-36])('an entry of %p is as good as zero', async (tiny) => {
    const withEntry = (entry) => run(edit((v, n, t) => (n + t === 0 ? entry : v)));
    expect(relativeError((await withEntry(tiny)).W, (await withEntry(0)).W)).toBeLessThan(1e-5);
  });

  test.each([1e20, 1e-20, 1e37, 1e-34])('scaling the data by %p scales the fit', async (scale) => {
    const [plain, scaled] = [await run(V), await run(edit((v) => v * scale))];
    const unscale = (values) => values.map((value) => value / scale);
    expect(relativeError(unscale(scaled.history), plain.history)).toBeLessThan(1e-3);
    const model = multiply(scaled.W, scaled.H).map(unscale);
    expect(relativeError(model, multiply(plain.W, plain.H))).toBeLessThan(1e-2);
  });

  test.each([1e20, 1e-20])('a start that is off by %p is recovered from', async (scale) => {
    const { W, H } = makeProblem(9, 7, 3);
    const plain = await run(V, { init: { W, H } });
    const scaled = await run(
      edit((v) => v * scale),
      { init: { W, H } },
    );
    expect(scaled.cost / scale).toBeLessThan(1.1 * plain.history[2]);
  });

  test('a start with zeros is left', async () => {
    const { W, H } = makeProblem(9, 7, 3);
    W[4].fill(0);
    for (const row of H) row[1] = 0;
    const result = await run(V, { init: { W, H } });
    expect(total(multiply(result.W, result.H)[4]) / total(V[4])).toBeCloseTo(1, 3);
  });

  test('rank 1 gives the product of the margins', async () => {
    const { W, H } = await run(V, { rank: 1 });
    const sums = transpose(V).map(total);
    const expected = V.map((row) => sums.map((sum) => (total(row) * sum) / total(sums)));
    expect(relativeError(multiply(W, H), expected)).toBeLessThan(1e-5);
  });

  test.each(['random', 'nndsvd'])('a rank above both dimensions fits, from %s', async (init) => {
    const small = V.slice(0, 3).map((row) => row.slice(0, 4));
    const { history } = await run(small, { rank: 6, init, maxIterations: 80 });
    expect(history[80]).toBeLessThan(1e-3 * total(small.flat()));
  });

  test('components that a penalty kills are reported', async () => {
    const { W, H, deadComponents, warnings } = await run(V, {
      l1W: 30,
      l1H: 30,
      maxIterations: 80,
    });
    const masses = transpose(W).map((part, r) => total(part) * total(H[r]));
    expect(deadComponents).toEqual([0, 1, 2].filter((r) => masses[r] < 1e-6 * total(masses)));
    expect(deadComponents.length).toBeGreaterThan(0);
    expect(warnings).toEqual([expect.stringContaining(`nothing: ${deadComponents.join(', ')}.`)]);
  });
});

test.each(['int32', 'bool'] as const)('a %s tensor is fitted as its numbers', async (dtype) => {
  const counts = edit((v) => (dtype === 'bool' ? +(v > 1) : Math.round(v)));
  const tensor = tf.tensor2d(counts, undefined, dtype);
  expect((await fit(tensor, { rank: 2 })).W).toEqual((await fit(counts, { rank: 2 })).W);
  tensor.dispose();
});

test('duplicate triplets are summed and stored zeros ignored', async () => {
  const sparse = SparseMatrix.fromTriplets({
    shape: [2, 3],
    rows: [1, 0, 1, 0, 0, 1],
    columns: [2, 0, 2, 1, 2, 0],
    values: [1, 2, 4, 0, 3, 1],
  });
  const plain = toSparse([
    [2, 0, 3],
    [1, 0, 5],
  ]);
  expect(sparse.nnz).toBe(4);
  expect((await fit(sparse, { rank: 2 })).H).toEqual((await fit(plain, { rank: 2 })).H);
});

test.each(['auto', 'graph'])('a huge sparse matrix is not densified by %s', async (kernels) => {
  const shape = [100_000, 80_000] as const;
  const V = SparseMatrix.fromTriplets({
    shape,
    rows: [5, 99_999],
    columns: [0, 7],
    values: [2, 2],
  });
  const { cost } = await fit(V, { rank: 1, solver: 'mu', maxIterations: 0, kernels });
  expect(cost).toBeCloseTo(4 * Math.log(2), 4);
});
