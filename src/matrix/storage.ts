import { isObject } from '../util/option-checks.js';
import { DenseStorage } from './dense-storage.js';
import type { EntryVisitor, MemoryStorage } from './memory-storage.js';
import { SparseStorage } from './sparse-storage.js';
import { SparseMatrix } from './sparse.js';
import type { AnyMatrix, DiskMatrix, HostMatrix, Storage } from './types.js';

export const isOnDisk = (matrix: unknown): matrix is DiskMatrix =>
  isObject(matrix) && 'blocks' in matrix && 'checksums' in matrix;

/** A matrix's methods. They stand apart from it, since a dense one is plain data. */
export function storageOf<M extends HostMatrix>(matrix: M): MemoryStorage<M>;
export function storageOf<M extends AnyMatrix>(matrix: M): Storage<M>;
export function storageOf(matrix: AnyMatrix): Storage<AnyMatrix> {
  if (isOnDisk(matrix)) return matrix.storage();
  return matrix instanceof SparseMatrix ? new SparseStorage(matrix) : new DenseStorage(matrix);
}

/** Whether visiting every entry takes at most a few times as long as visiting the stored ones. */
export const isFairlyFull = (matrix: AnyMatrix): boolean =>
  8 * storageOf(matrix).entries > matrix.shape[0] * matrix.shape[1];

export const forEachEntry = (matrix: HostMatrix, visit: EntryVisitor): void =>
  storageOf(matrix).forEachEntry(visit);

/** Swaps rows and columns. A sparse matrix stays sparse. */
export const transpose = (matrix: HostMatrix): HostMatrix => storageOf(matrix).transpose();

/** The lines of `matrix` at `places`, in that order; -1 gives zeros. Sparse stays sparse. */
export const selectLines = <M extends HostMatrix>(
  matrix: M,
  axis: 0 | 1,
  places: readonly number[],
): M => storageOf(matrix).select(axis, places);

/** Undoes `selectLines`: `count` lines, with those of `matrix` at `places` and zeros elsewhere. */
export function spreadLines<M extends HostMatrix>(
  matrix: M,
  axis: 0 | 1,
  places: readonly number[],
  count: number,
): M {
  const sources = new Array<number>(count).fill(-1);
  places.forEach((place, k) => (sources[place] = k));
  return selectLines(matrix, axis, sources);
}
