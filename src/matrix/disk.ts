import type { BlockMatrix } from './blocks.js';
import type { ByAxis, HostMatrix, Storage } from './types.js';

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
  select(kept: ByAxis<readonly number[]>): Promise<DiskMatrix>;
  /** @internal Gets the share that is done of each pass by the host over the columns. */
  readonly onPass?: (share: number) => void;
  /** @internal How a fit goes through its blocks: a `Visiting` of src/engines/cpu/visits.ts. */
  readonly visiting: unknown;
  /** @internal It comes with the matrix, so a browser's bundle is spared ./disk-storage.ts. */
  storage(): Storage<DiskMatrix>;
}

export type AnyMatrix = HostMatrix | DiskMatrix;

export const isOnDisk = (matrix: unknown): matrix is DiskMatrix =>
  typeof matrix === 'object' && matrix !== null && 'blocks' in matrix;
