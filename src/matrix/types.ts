import type { Tensor } from '@tensorflow/tfjs-core';
import type { BlockMatrix } from './blocks.js';
import type { Shape } from './limits.js';
import type { SparseMatrix } from './sparse.js';

/** A dense matrix in host memory, row by row. It can be sent to a worker as it is. */
export interface DenseMatrix {
  readonly shape: Shape;
  readonly values: Float32Array;
}

/** Every form in which a matrix may be given. */
export type MatrixInput = Tensor | readonly ArrayLike<number>[] | SparseMatrix | DenseMatrix;

/** A matrix in the host's memory. */
export type HostMatrix = DenseMatrix | SparseMatrix;

/** A matrix that stays on disk. `factorize` and `NMF` take it as they take any other. */
export interface DiskMatrix extends BlockMatrix {
  /** The sum of each line. */
  readonly sums: ByAxis<Float64Array>;
  /** The sum of each line's squares. */
  readonly squares: ByAxis<Float64Array>;
  readonly largest: number;
  /** A checksum of the entries as they were written, however they were cut into blocks. */
  readonly contents: number;
  /** For each axis, a checksum of all its blocks. */
  readonly checksums: ByAxis<number>;
  /** The same blocks with rows and columns swapped. Closing either matrix closes both. */
  transpose(): DiskMatrix;
  /** Lets go of the blocks, and frees their space unless they are kept in a folder. */
  close(): Promise<void>;
  /** @internal Writes some rows and columns, in ascending order, as a matrix of their own. */
  select(kept: ByAxis<readonly number[]>, replace?: Replace): Promise<DiskMatrix>;
  /** @internal Gets the share that is done of each pass by the host over the columns. */
  readonly onPass?: (share: number) => void;
  /** @internal How a fit goes through its blocks: a `MakeExecutor` of src/engines/cpu/executor.ts. */
  readonly makeExecutor: unknown;
  /** @internal It comes with the matrix, so a browser's bundle is spared ./disk-storage.ts. */
  storage(): Storage<DiskMatrix>;
}

export type AnyMatrix = HostMatrix | DiskMatrix;

export type StorageKind = 'dense' | 'sparse' | 'disk';

export type ByAxis<T> = readonly [rows: T, columns: T];

export interface Measures {
  rowSums: Float64Array;
  columnSums: Float64Array;
  total: number;
  largest: number;
}

/** Gives an entry's new value. Zeros may be passed over, so they must stay zeros. */
export type Replace = (value: number, row: number, column: number) => number;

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
  /** Runs `use` on a copy with other entries. */
  withEntries<T>(replace: Replace, use: (copy: M) => Promise<T>): Promise<T>;
}
