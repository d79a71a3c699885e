import type { DenseMatrix } from './dense.js';
import type { SparseMatrix } from './sparse.js';

/** A matrix in the host's memory. */
export type HostMatrix = DenseMatrix | SparseMatrix;

export type StorageKind = 'dense' | 'sparse' | 'disk';

export type ByAxis<T> = readonly [rows: T, columns: T];

export interface Measures {
  rowSums: Float64Array;
  columnSums: Float64Array;
  total: number;
  largest: number;
}

type Soon<T> = T | Promise<T>;

/** What a matrix of any kind can be asked. `storageOf` gives it. */
export interface Storage<M> {
  readonly kind: StorageKind;
  /** The number of entries that a pass visits. */
  readonly entries: number;
  /** Its sums, and those of its squares, if they are known without a pass. */
  readonly measures?: Measures & { squares: ByAxis<Float64Array> };
  /** The sum of each line's present entries. */
  totals(axis: 0 | 1): Float64Array;
  /** What tells it from any other matrix. The first array has its shape. */
  identity(): ArrayBufferView[];
  transpose(): M;
  /** Blocks of whole columns in memory, each with the number of its first. */
  columnBlocks(): AsyncIterable<[block: HostMatrix, first: number]>;
  /** All of it in memory, for which it must be small. */
  inMemory(): Soon<HostMatrix>;
  /** Copies of some columns, with their zeros. */
  readColumns(columns: readonly number[]): Soon<Float32Array[]>;
  /** With zeros in each line whose `keep` is 0. Missing and faulty entries stay. */
  withoutLines(axis: 0 | 1, keep: Uint8Array): Soon<M>;
  /** With rows of zeros added, to make `height`. */
  withEmptyRows(height: number): M;
  /** Runs `use` on some rows and columns, in ascending order, as a matrix of their own. */
  withSelection<T>(kept: ByAxis<readonly number[]>, use: (selected: M) => Promise<T>): Promise<T>;
}
