import { SparseMatrix } from '../matrix/sparse.js';
import type { HostMatrix } from '../matrix/types.js';
import type { Parcel } from './protocol.js';

/** The matrix in a parcel. One that is not sparse is yet to be checked. */
export function unpack({ sparse, content }: Parcel): HostMatrix {
  if (!sparse) return content as HostMatrix;
  const { shape, pointers, indices, values } = content as SparseMatrix;
  return new SparseMatrix(shape, pointers, indices, values);
}
