import type { DenseMatrix } from './dense.js';
import type { HostMatrix } from './input.js';
import { SparseMatrix } from './sparse.js';

/** A copy of one column, with its zeros. */
export function columnOf(matrix: HostMatrix, column: number): Float32Array {
  const [rows, columns] = matrix.shape;
  const values = new Float32Array(rows);
  if (matrix instanceof SparseMatrix) {
    for (let k = matrix.pointers[column]; k < matrix.pointers[column + 1]; k++) {
      values[matrix.indices[k]] = matrix.values[k];
    }
  } else {
    for (let row = 0; row < rows; row++) values[row] = matrix.values[row * columns + column];
  }
  return values;
}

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
