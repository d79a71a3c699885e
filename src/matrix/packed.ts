import { roundUp } from '../util/numbers.js';
import type { SparseMatrix } from './sparse.js';

// Sparse lines as the CPU kernels read them, each padded to 4 entries.

/** The lines that the kernels work on together. */
export const PANEL = 32;
/** Vector loads may run this many bytes past the end of a list. */
export const SPARE = 64;

/** Counts and pixels need 1 or 2 bytes. Touching new memory is most of the cost of setting up. */
export function bytesPerValue(values: Float32Array): number {
  let bits = 0;
  for (let k = 0; k < values.length; k++) {
    const whole = values[k] | 0;
    if (whole !== values[k]) return 4;
    bits |= whole;
  }
  return bits >>> 16 ? 4 : bits >>> 8 ? 2 : 1;
}

export const bytesPerIndex = (length: number): number => (length <= 2 ** 16 ? 2 : 4);

/** Where a matrix's two lists lie, and the bytes in an item of each. */
export interface Lists {
  indices: number;
  indexSize: number;
  values: number;
  valueSize: number;
}

export function viewLists(buffer: ArrayBufferLike, lists: Lists, entries: number, offset = 0) {
  const Indices = lists.indexSize === 2 ? Uint16Array : Uint32Array;
  const { valueSize } = lists;
  const Values = valueSize === 4 ? Float32Array : valueSize === 2 ? Uint16Array : Uint8Array;
  return {
    indices: new Indices(buffer as ArrayBuffer, offset + lists.indices, entries),
    values: new Values(buffer as ArrayBuffer, offset + lists.values, entries),
  };
}

/** Copies a column to `place` in lists of zeros. Its padding repeats the last index. */
export function packColumn(
  { pointers, indices, values }: SparseMatrix,
  column: number,
  place: number,
  { indices: toIndices, values: toValues }: ReturnType<typeof viewLists>,
  scale: number,
): void {
  for (let k = pointers[column], end = pointers[column + 1]; k < end; k++, place++) {
    toIndices[place] = indices[k];
    toValues[place] = values[k] * scale;
  }
  for (; place % 4 > 0; place++) toIndices[place] = toIndices[place - 1];
}

/** Each column's first entry once they are padded, for whole panels, and then the end. */
export function paddedStarts(pointers: ArrayLike<number>): Uint32Array {
  const lines = pointers.length - 1;
  const starts = new Uint32Array(roundUp(lines, PANEL) + 1);
  for (let line = 0; line < lines; line++) {
    starts[line + 1] = starts[line] + ((pointers[line + 1] - pointers[line] + 3) & ~3);
  }
  return starts.fill(starts[lines], lines);
}
