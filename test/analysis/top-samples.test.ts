import { topSamples } from '../../src/analysis/top-samples.js';

const matrix = (rows: number[][]) => ({
  shape: [rows.length, rows[0].length] as const,
  values: Float32Array.from(rows.flat()),
});

test('prefers samples that hold much of a component and little else, whatever its scale', () => {
  // Thin and pure; large and mixed; large and pure, twice; empty.
  const H = matrix([
    [1, 200, 90, 80, 0],
    [0, 8, 0, 0, 0],
  ]);
  const factors = { W: matrix([[1, 100]]), H };
  const indices = (gap?: number) =>
    topSamples(factors, 3, gap).map((top) => top.map(({ index }) => index));
  expect(indices()).toEqual([[2, 3, 0], [1]]);
  expect(indices(2)[0]).toEqual([2, 0]);
  expect(topSamples(factors, 1)[1][0].share).toBeCloseTo(0.8);
});
