import { shareThread } from '../util/yield.js';
import { decodeBlock, type BlockMatrix } from './blocks.js';
import type { HostMatrix } from './host.js';
import type { SparseMatrix } from './sparse.js';

export type ByAxis<T> = readonly [rows: T, columns: T];

export const swap = <T>([rows, columns]: ByAxis<T>): ByAxis<T> => [columns, rows];

/** A matrix in blocks, with what a fit must know of it beforehand. Its entries are checked. */
export interface StoredMatrix extends BlockMatrix {
  /** The sum of each line. */
  readonly sums: ByAxis<Float64Array>;
  /** The sum of each line's squares. */
  readonly squares: ByAxis<Float64Array>;
  readonly largest: number;
  /** A checksum of the entries as they were written, however they were cut into blocks. */
  readonly contents: number;
  /** For each axis, a checksum of all its blocks. */
  readonly checksums: ByAxis<number>;
  /** @internal Writes some rows and columns, in ascending order, as a matrix of their own. */
  select(kept: ByAxis<readonly number[]>): Promise<StoredMatrix & { close(): Promise<void> }>;
  /** @internal Gets the share that is done of each pass by the host over the columns. */
  readonly onPass?: (share: number) => void;
  /** @internal How a fit goes through its blocks: a `Visiting` of src/engines/cpu/visits.ts. */
  readonly visiting: unknown;
  /** @internal ./stored-views.ts. It comes with the matrix, so a browser's bundle is spared it. */
  readonly views: {
    withoutLines(matrix: StoredMatrix, axis: 0 | 1, keep: Uint8Array): Promise<StoredMatrix>;
    withEmptyRows(matrix: StoredMatrix, height: number): StoredMatrix;
  };
}

export type AnyMatrix = HostMatrix | StoredMatrix;

export const isStored = (matrix: unknown): matrix is StoredMatrix =>
  typeof matrix === 'object' && matrix !== null && 'blocks' in matrix && 'checksums' in matrix;

/** The number of entries that a pass over the matrix visits. */
export const entryCount = (matrix: HostMatrix | BlockMatrix): number =>
  'blocks' in matrix ? matrix.nnz : matrix.values.length;

/** What tells the matrix from any other, and from its own transpose and views. */
export const identityOf = ({ shape, contents, sums }: StoredMatrix): ArrayBufferView[] => [
  Uint32Array.of(...shape, contents),
  ...sums,
];

/** Both orders are stored, so this moves no data. */
export function transposeStored<M extends StoredMatrix>(matrix: M): M {
  return {
    ...matrix,
    shape: swap(matrix.shape),
    blocks: swap(matrix.blocks),
    sums: swap(matrix.sums),
    squares: swap(matrix.squares),
    checksums: swap(matrix.checksums),
    read: (axis, index, into) => matrix.read(axis ? 0 : 1, index, into),
  };
}

/** The lines of one block, as the columns of a matrix. */
export async function readBlock(matrix: BlockMatrix, axis: 0 | 1, index: number) {
  const block = matrix.blocks[axis][index];
  const bytes = new Uint8Array(block.bytes);
  await matrix.read(axis, index, bytes);
  return decodeBlock(block, bytes, matrix.shape[1 - axis]);
}

/** The matrix as runs of whole columns, each with the number of its first. One in memory is one run. */
export async function* columnRuns<M extends HostMatrix>(
  matrix: M | StoredMatrix,
): AsyncGenerator<[columns: M | SparseMatrix, first: number]> {
  if (!isStored(matrix)) return yield [matrix, 0];
  for (const [index, { first }] of matrix.blocks[1].entries()) {
    yield [await readBlock(matrix, 1, index), first];
    matrix.onPass?.((index + 1) / matrix.blocks[1].length);
    await shareThread();
  }
}

/** Sums each line and its squares, and gives the largest entry. */
export function addUp(
  { pointers, values }: SparseMatrix,
  sums: Float64Array,
  squares: Float64Array,
) {
  let largest = 0;
  for (let line = 0, k = 0; line + 1 < pointers.length; line++) {
    let sum = 0;
    let square = 0;
    for (const end = pointers[line + 1]; k < end; k++) {
      const value = values[k];
      sum += value;
      square += value * value;
      if (value > largest) largest = value;
    }
    sums[line] = sum;
    squares[line] = square;
  }
  return largest;
}

/** The error for what cannot be done to a matrix in blocks. */
export function needsMemory(what: string, wayOut = 'Leave it out'): Error {
  return new TypeError(
    `${what} cannot be used with a matrix on disk. ${wayOut}, or read the matrix into memory.`,
  );
}
