import type { DenseMatrix } from './dense.js';
import type { SparseMatrix } from './sparse.js';

/** A matrix in the host's memory. */
export type HostMatrix = DenseMatrix | SparseMatrix;
