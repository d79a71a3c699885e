import { storageOf } from './storage.js';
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
