import { scan, scanByKernel } from '../../../src/engines/cpu/scan.js';
import { measure } from '../../../src/matrix/measure.js';
import { bytesPerValue } from '../../../src/matrix/packed.js';
import { fit, makeProblem, relativeError, toSparse } from '../../support/problems.js';
import { table } from '../../support/reference.js';

const dense = (rows: number[][]) => ({
  shape: [rows.length, rows[0].length] as const,
  values: Float32Array.from(rows.flat()),
});

// Lines that are short, odd, empty, and longer than a piece.
test.each([
  [7001, 5, 255],
  [3, 20_001, 256],
  [20_001, 3, 65_536],
  [231, 233, 0.5],
])('a scan of %i×%i up to %f finds what JavaScript does', (height, width, top) => {
  const rows = table(height, width, (n, t) => (t === 1 ? 0 : (n * t) % 3 ? top : (n + t) % 2));
  for (const matrix of [dense(rows), toSparse(rows)]) {
    const { stats, ...measures } = scanByKernel(matrix, false)!;
    expect(measures).toEqual(measure('V', matrix));
    expect(stats!.valueSize).toBe(bytesPerValue(matrix.values));
    expect(stats!.hasZero).toBe(!('pointers' in matrix));
    const squares = measure('V', dense(rows.map((row) => row.map((v) => v * v))));
    expect(scanByKernel(matrix, true)!.rowSums).toEqual(squares.rowSums);
  }
  const counts = rows.map((row) => row.filter(Boolean).length);
  expect([...scan('V', toSparse(rows)).stats!.rowCounts!]).toEqual(counts);
});

test.each([-1, NaN, Infinity])('an entry of %f is named by its place', (value) => {
  const matrix = dense(table(150, 151, (n, t) => (n === 149 && t === 150 ? value : 1)));
  expect(() => scan('V', matrix)).toThrow('at row 149, column 150');
});

test('a start that passes in several pieces comes back whole, and is left as it is', async () => {
  const { V, W, H } = makeProblem(2500, 6, 7, 1);
  const turn = (rows) => rows[0].map((_, t) => rows.map((row) => row[t]));
  for (const [data, init] of [
    [V, { W, H }],
    [turn(V), { W: turn(H), H: turn(W) }],
  ]) {
    const given = { W: dense(init.W), H: dense(init.H) };
    const result = await fit(data, { rank: 7, init: given, maxIterations: 0 });
    expect(relativeError(result.W, init.W) + relativeError(result.H, init.H)).toBeLessThan(1e-6);
    expect(given).toEqual({ W: dense(init.W), H: dense(init.H) });
  }
});
