import { transposeDense } from './dense.js';
import type { HostMatrix } from './input.js';
import { SparseMatrix } from './sparse.js';

/** Swaps rows and columns. A sparse matrix stays sparse. */
export function transpose(matrix: HostMatrix): HostMatrix {
  return matrix instanceof SparseMatrix ? matrix.transpose() : transposeDense(matrix);
}
