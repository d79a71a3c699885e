import { SparseMatrix } from '../../src/matrix/sparse.js';

export const dense = (rows: number[][]) => ({
  shape: [rows.length, rows[0].length] as [number, number],
  values: Float32Array.from(rows.flat()),
});

export const sparse = (rows: number[][]) =>
  SparseMatrix.fromTriplets({
    shape: [rows.length, rows[0].length],
    rows: rows.flatMap((row, i) => row.map(() => i)),
    columns: rows.flatMap((row) => row.map((_, j) => j)),
    values: rows.flat(),
  });

export const rowsOf = ({ shape: [rows, columns], values }): number[][] =>
  Array.from({ length: rows }, (_, i) => [...values.subarray(i * columns, (i + 1) * columns)]);

export const near = (values, digits = 5) =>
  Array.from(values, (value: any) =>
    Array.isArray(value) ? near(value, digits) : expect.closeTo(value, digits),
  );
