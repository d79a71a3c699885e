import type { Shape } from '../../matrix/limits.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { HostMatrix } from '../../matrix/types.js';
import { withMemory } from '../../util/machine.js';
import { bytesOf, concatBytes } from '../../util/bytes.js';

/** A matrix as bytes that threads share, and that go to Redis as they are. */
export interface PlainMatrix {
  shape: Shape;
  /** The number of stored entries, if the matrix is sparse. */
  nnz?: number;
  /** The values; if sparse, followed by the indices and the pointers. */
  buffer: SharedArrayBuffer;
}

export function sharedBuffer(bytes: number): SharedArrayBuffer {
  const advice = 'Give the process more memory, or survey a part of the samples.';
  return withMemory(
    { what: "The survey's copy of V", bytes, advice },
    () => new SharedArrayBuffer(bytes),
  );
}

export function toPlain(matrix: HostMatrix): PlainMatrix {
  const sparse = matrix instanceof SparseMatrix;
  const arrays = sparse ? [matrix.values, matrix.indices, matrix.pointers] : [matrix.values];
  const { buffer } = concatBytes(arrays.map(bytesOf), sharedBuffer);
  return { shape: matrix.shape, nnz: sparse ? matrix.nnz : undefined, buffer };
}

/** A view, with nothing copied. */
export function fromPlain({ shape, nnz, buffer }: PlainMatrix): HostMatrix {
  if (nnz === undefined) return { shape, values: new Float32Array(buffer) };
  return new SparseMatrix(
    shape,
    new Int32Array(buffer, 8 * nnz),
    new Int32Array(buffer, 4 * nnz, nnz),
    new Float32Array(buffer, 0, nnz),
  );
}
