import { roundUp } from '../util/numbers.js';
import type { Shape } from './limits.js';
import {
  bytesPerIndex,
  bytesPerValue,
  packColumn,
  paddedStarts,
  PANEL,
  SPARE,
  viewLists,
  type Lists,
} from './packed.js';
import { SparseMatrix } from './sparse.js';

/** Some whole rows or columns. Its bytes are each line's first entry as u32, and then its lists. */
export interface Block extends Lists {
  /** A multiple of `PANEL`. */
  first: number;
  lines: number;
  bytes: number;
}

/** A matrix that stays outside memory, kept twice: in blocks of rows, and in blocks of columns. */
export interface BlockMatrix {
  readonly shape: Shape;
  readonly nnz: number;
  /** For each axis, blocks that cover its lines in order. */
  readonly blocks: readonly [rows: readonly Block[], columns: readonly Block[]];
  /** Fills `into`, which has the block's size. */
  read(axis: 0 | 1, index: number, into: Uint8Array): Promise<void>;
}

/** The block whose lines, from line `first`, are the columns of `lines`. */
export function encodeBlock(lines: SparseMatrix, first: number): [Block, Uint8Array] {
  const [length, count] = lines.shape;
  const starts = paddedStarts(lines.pointers);
  const entries = starts[count];
  const [indexSize, valueSize] = [bytesPerIndex(length), bytesPerValue(lines.values)];
  const indices = roundUp(starts.byteLength, 64);
  const values = indices + roundUp(entries * indexSize + SPARE, 64);
  const bytes = values + roundUp(entries * valueSize + SPARE, 64);
  const block = { first, lines: count, bytes, indices, indexSize, values, valueSize };
  const buffer = new ArrayBuffer(bytes);
  new Uint32Array(buffer).set(starts);
  const lists = viewLists(buffer, block, entries);
  for (let line = 0; line < count; line++) packColumn(lines, line, starts[line], lists, 1);
  return [block, new Uint8Array(buffer)];
}

/** The starts of a block's lines, as a view of its bytes. */
export function startsOf({ lines }: Block, { buffer, byteOffset }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, roundUp(lines, PANEL) + 1);
}

/** A block's lines, of `length` entries each, as the columns of a matrix. */
export function decodeBlock(block: Block, bytes: Uint8Array, length: number): SparseMatrix {
  const starts = startsOf(block, bytes);
  const entries = starts[block.lines];
  const from = viewLists(bytes.buffer, block, entries, bytes.byteOffset);
  const pointers = new Int32Array(block.lines + 1);
  const [indices, values] = [new Int32Array(entries), new Float32Array(entries)];
  let count = 0;
  for (let line = 0; line < block.lines; pointers[++line] = count) {
    for (let k = starts[line]; k < starts[line + 1]; k++) {
      if (from.values[k] === 0) continue;
      indices[count] = from.indices[k];
      values[count++] = from.values[k];
    }
  }
  const shape = [length, block.lines] as const;
  return new SparseMatrix(shape, pointers, indices.subarray(0, count), values.subarray(0, count));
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
