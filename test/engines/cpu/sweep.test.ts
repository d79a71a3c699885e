import * as tasks from '../../../src/engines/cpu/tasks.js';
import { SparseMatrix } from '../../../src/matrix/sparse.js';
import { storageOf } from '../../../src/matrix/storage.js';
import { storeMatrix } from '../../../src/node/disk/store-matrix.js';
import { createRandom } from '../../../src/util/random.js';
import { fit } from '../../support/problems.js';
import { longColumns, OFFERED, withInstructions } from './support.js';

afterEach(() => jest.restoreAllMocks());

const V = longColumns(100_000, 75);
const { splitPanels } = tasks;

/** A fit, and the most panels that one of its sweeps had. */
async function fitAs(maySweep: boolean, data: SparseMatrix, options) {
  const split = jest
    .spyOn(tasks, 'splitPanels')
    .mockImplementation((count, length, lists, sharing) =>
      splitPanels(count, length, lists, { ...sharing, maySweep: maySweep && sharing.maySweep }),
    );
  const { W, H, history } = await fit(data, {
    rank: 5,
    maxIterations: 4,
    tolerance: 0,
    ...options,
  });
  const swept = split.mock.results.filter(({ value }) => value.isSwept);
  split.mockRestore();
  const panels = Math.max(0, ...swept.map(({ value }) => value.bounds[1]));
  return { panels, result: { history, W: W.flat().join(), H: H.flat().join() } };
}

const draw = (rows: number, columns: number, power: number) => ({
  shape: [rows, columns],
  values: new Float32Array(rows * columns).map(createRandom(rows)).map((x) => 1e-9 + x ** power),
});
/** From codes so uneven, some Newton steps fail, and their lines need a third and a fourth pass. */
const uneven = { W: draw(100_000, 5, 1), H: draw(5, 75, 30) };

test.each([
  ['coupled', V, { threads: 1 }],
  ['coupled, by rows on two threads', V.transpose(), { threads: 2 }],
  ['failing steps', V, { threads: 1, init: uneven, fixed: { W: true } }],
  ['dna', V, { threads: 1, solver: 'dna', l1H: 0.1 }],
  ['mu with L2', V, { threads: 1, solver: 'mu', l2H: 0.5 }],
  ['frobenius', V, { threads: 1, loss: 'frobenius' }],
])('sweeps change no bit: %s', async (_name, data, options) => {
  const expected = await fitAs(false, data, options);
  expect(expected.result.history[4]).toBeLessThan(expected.result.history[0]);
  for (const name of ['wasm', ...OFFERED]) {
    const { panels, result } = await withInstructions(name, () => fitAs(true, data, options));
    expect(panels).toBeGreaterThan(options.threads === 1 ? 1 : 0);
    expect(result).toEqual(expected.result);
  }
});

test.each([60_000, 69_000])(
  'blocks of %i rows, made up to 70,000, fit as in memory',
  async (rows) => {
    const short = longColumns(rows, 40);
    const stored = await storeMatrix(short);
    const options = { rank: 2, maxIterations: 2, threads: 1 };
    const view = storageOf(stored).withEmptyRows(70_000);
    const { history } = await fit(view, options).finally(stored.close);
    const tall = new SparseMatrix([70_000, 40], short.pointers, short.indices, short.values);
    expect(history).toEqual((await fit(tall, options)).history);
  },
);

test('weights are not swept, and a slot would refuse their passes', async () => {
  const values = V.values.map((value, k) => (k % 50 ? value : NaN));
  const holes = new SparseMatrix(V.shape, V.pointers, V.indices, values);
  expect((await fitAs(true, holes, { missing: 'nan', maxIterations: 1 })).panels).toBe(0);
  jest
    .spyOn(tasks, 'splitPanels')
    .mockImplementation((count, length, lists, sharing) =>
      splitPanels(count, length, lists, { ...sharing, maySweep: true }),
    );
  await expect(fit(holes, { rank: 5, missing: 'nan', threads: 1 })).rejects.toThrow('unreachable');
});

test.each([1, 2, 3, 16])('on %i threads, no sweep has more panels than slots', (threads) => {
  const starts = Uint32Array.from(
    { length: 3201 },
    (_, line) => 2000 * line + (line > 9 ? 1e7 : 0),
  );
  const { bounds, isSwept } = splitPanels(
    3200,
    1e6,
    { lineStarts: starts, indexSize: 4 },
    { width: 8, threads, maySweep: true },
  );
  const sizes = bounds.slice(1).map((end, i) => end - bounds[i]);
  expect([isSwept, bounds[0], bounds.at(-1)]).toEqual([true, 0, 100]);
  expect(Math.min(...sizes)).toBeGreaterThan(0);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(tasks.SWEEP_PANELS);
  expect(sizes.length).toBeGreaterThanOrEqual(threads);
});
