import { storageOf } from './storage.js';
import type { Pair } from './sides.js';
import type { DenseMatrix, HostMatrix } from './types.js';

/** A copy of one column, with its zeros. */
export const columnOf = (matrix: HostMatrix, column: number): Float32Array =>
  storageOf(matrix).readColumns([column])[0];

/** One column of WH. */
export function reconstruct({ W, H }: { W: DenseMatrix; H: DenseMatrix }, column: number) {
  const [rows, rank] = W.shape;
  const code = columnOf(H, column);
  const values = new Float32Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let r = 0; r < rank; r++) values[row] += W.values[row * rank + r] * code[r];
  }
  return values;
}

/** One entry of WH. */
export function modelAt({ W, H }: Pair<DenseMatrix>, row: number, column: number): number {
  const [rank, columns] = H.shape;
  let value = 0;
  for (let r = 0; r < rank; r++) value += W.values[row * rank + r] * H.values[r * columns + column];
  return value;
}

/** V with WH in place of its missing entries. */
export function imputed(V: HostMatrix, factors: Pair<DenseMatrix>): HostMatrix {
  if (!V.values.includes(NaN)) return V;
  return storageOf(V).map((value, row, column) =>
    Number.isNaN(value) ? modelAt(factors, row, column) : value,
  );
}
