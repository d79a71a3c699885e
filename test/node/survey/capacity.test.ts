import { fitBytes, fitsAtOnce, MemoryBudget } from '../../../src/node/survey/capacity.js';

jest.mock('../../../src/util/machine.js', () => ({ usableCores: () => 8 }));

test('the cores or the memory limit the fits at once, but never to none', () => {
  const matrix = { shape: [1000, 1000] as const, buffer: new SharedArrayBuffer(4e6) };
  expect(fitsAtOnce(1, 64e9, fitBytes(matrix, 10))).toBe(8);
  expect(fitsAtOnce(3, 64e9)).toBe(2);
  expect(fitsAtOnce(1, 1e9, fitBytes(matrix, 10))).toBe(5);
  expect(fitsAtOnce(1, 1e9, fitBytes(matrix, 1000))).toBe(4);
  expect([fitsAtOnce(16, 64e9), fitsAtOnce(1, 0)]).toEqual([1, 1]);
});

test('a budget runs together only what fits, in order, and outlives a failure', async () => {
  const budget = new MemoryBudget(10);
  const running = new Set<number>();
  const seen: number[][] = [];
  const work = (bytes: number) =>
    budget.spend(bytes, async () => {
      seen.push([...running.add(bytes)]);
      await new Promise(setImmediate);
      running.delete(bytes);
      if (bytes === 20) throw new Error('too large');
    });
  const ends = await Promise.allSettled([4, 6, 20, 1, 2].map(work));
  expect(seen).toEqual([[4], [4, 6], [20], [1], [1, 2]]);
  expect(ends.filter(({ status }) => status === 'rejected')).toHaveLength(1);
});
