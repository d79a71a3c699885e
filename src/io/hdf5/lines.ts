// A stored matrix as lines that are read a range at a time, so that none of it need stay in memory.
import type { Dataset, Group } from 'h5wasm';
import { transposeDense } from '../../matrix/dense.js';
import { FLOAT32_MAX } from '../../matrix/entries.js';
import {
  checkDenseShape,
  checkLimit,
  checkShape,
  LIMITS,
  type Shape,
} from '../../matrix/limits.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { arrange, byLines, type Arrangement } from '../binary/arrange.js';
import type { ParseOptions } from '../options.js';
import { buildSparse } from '../build.js';
import { cutShort, unstorable } from '../messages.js';
import { child, isNumeric, sliceOf } from './nodes.js';

/** The entries of some lines, one line after another. */
export interface Block {
  values: Float32Array;
  /** In a sparse matrix, the place of each value within its line. */
  indices?: Int32Array;
}

export interface Lines {
  name: string;
  /** Features × samples. */
  shape: Shape;
  /** Whether a line is a row (0) or a column (1). */
  axis: 0 | 1;
  /** In a sparse matrix, line i owns the stored entries `pointers[i]` up to `pointers[i + 1]`. */
  pointers?: Float64Array;
  /** Ranges that begin at multiples of this unpack nothing twice. */
  stride: number;
  /** Lines `start` up to `end`. Throws `Unstorable` at a negative or infinite entry. */
  read(start: number, end: number): Block;
  facts?: Arrangement['facts'];
}

export class Unstorable extends RangeError {}

const BLOCK_ENTRIES = 2 ** 22;

function toEntries(name: string, values: ArrayLike<number>): Float32Array {
  for (let k = 0; k < values.length; k++) {
    if (values[k] < 0 || values[k] > FLOAT32_MAX) {
      throw new Unstorable(`${name}: ${unstorable(Number(values[k].toPrecision(7)))}`);
    }
  }
  return values instanceof Float32Array ? values : new Float32Array(values);
}

/** `axis` says what the dataset's rows become. */
export function denseLines(name: string, dataset: Dataset, axis: 0 | 1): Lines {
  const stored = dataset.shape ?? [];
  const shape = axis ? [...stored].reverse() : stored;
  checkShape(name, shape);
  const read = (start: number, end: number) => ({
    values: toEntries(name, sliceOf(dataset, start, end)),
  });
  return { name, shape, axis, stride: dataset.metadata.chunks?.[0] ?? 1, read };
}

/** A dataset of three dimensions, which holds MATLAB's `sizes` backwards. */
export function cubeLines(name: string, dataset: Dataset, options: ParseOptions): Lines {
  const sizes = [...dataset.shape!].reverse();
  const arranged = arrange(name, sizes, true, options);
  const { shape, axis, facts } = arranged;
  checkShape(name, shape);
  const { lineOffset, within } = byLines(arranged);
  const [length, plane] = [shape[1 - axis], sizes[0] * sizes[1]];
  const read = (start: number, end: number) => {
    // A band is a plane of the dataset, but a run of pixels has some in each.
    const [from, to] = axis ? [0, sizes[2]] : [start, end];
    const stored = toEntries(name, sliceOf(dataset, from, to));
    const values = new Float32Array((end - start) * length);
    for (let line = start, k = 0; line < end; line++) {
      const offset = lineOffset(line) - from * plane;
      for (let index = 0; index < length; index++) values[k++] = stored[offset + within(index)];
    }
    return { values };
  };
  return {
    name,
    shape,
    axis,
    stride: axis ? shape[1] : (dataset.metadata.chunks?.[0] ?? 1),
    read,
    facts,
  };
}

export function sparseLines(
  name: string,
  group: Group,
  shape: unknown,
  axis: 0 | 1,
  parts = ['data', 'indices', 'indptr'],
): Lines {
  checkShape(name, shape);
  const [data, places, starts] = parts.map((part) => child(group, part));
  const lengthOf = (node?: typeof data) =>
    isNumeric(node) && node.shape?.length === 1 ? node.shape[0] : 0;
  if (lengthOf(starts) !== shape[axis] + 1)
    throw cutShort(name, `its ${parts[2]} does not fit its shape`);
  const pointers = Float64Array.from(sliceOf(starts as Dataset, 0, shape[axis] + 1));
  const stored = Math.min(lengthOf(data), lengthOf(places));
  const rising = pointers.every(
    (at, k) => Number.isInteger(at) && (k ? at >= pointers[k - 1] : at === 0),
  );
  const spare = stored - pointers.at(-1)!;
  // Only MATLAB leaves spare room after the last entry.
  if (!rising || spare < 0 || (spare > 0 && parts[2] === 'indptr')) {
    throw cutShort(name, `its ${parts[2]} does not fit its ${parts[0]}`);
  }
  const read = (start: number, end: number) => {
    const part = (node: typeof data) => sliceOf(node as Dataset, pointers[start], pointers[end]);
    const indices = part(places);
    for (let k = 0; k < indices.length; k++) {
      if (indices[k] >= 0 && indices[k] < shape[1 - axis]) continue;
      throw cutShort(name, `it has the index ${indices[k]}, outside its shape`);
    }
    return { values: toEntries(name, part(data)), indices: new Int32Array(indices) };
  };
  return { name, shape, axis, pointers, stride: 1, read };
}

/** The number of entries stored before a line. */
export const offsetOf = ({ pointers, shape, axis }: Lines, line: number) =>
  pointers ? pointers[line] : line * shape[1 - axis];

export const countEntries = (lines: Lines) => offsetOf(lines, lines.shape[lines.axis]);

/** The whole matrix, in blocks of about `entries` entries. */
export function* blocksOf(lines: Lines, entries = BLOCK_ENTRIES) {
  const count = lines.shape[lines.axis];
  const stride = offsetOf(lines, lines.stride) <= 8 * entries ? lines.stride : 1;
  for (let start = 0, end = 0; start < count; start = end) {
    const offset = offsetOf(lines, start);
    do end = Math.min(end + stride, count);
    while (end < count && offsetOf(lines, end) - offset < entries);
    yield { start, end, offset, ...lines.read(start, end) };
  }
}

export function collect(lines: Lines): DenseMatrix | SparseMatrix {
  const { name, shape, axis, pointers } = lines;
  const total = countEntries(lines);
  if (pointers) checkLimit(name, total, 'stored entries', LIMITS.sparseEntries);
  else checkDenseShape(name, shape);
  const values = new Float32Array(total);
  const indices = new Int32Array(pointers ? total : 0);
  for (const block of blocksOf(lines)) {
    values.set(block.values, block.offset);
    if (block.indices) indices.set(block.indices, block.offset);
  }
  if (!pointers)
    return axis ? transposeDense({ shape: [shape[1], shape[0]], values }) : { shape, values };
  const compressed = { shape, pointers, indices, values };
  return buildSparse(name, () => (axis ? SparseMatrix.fromCSC : SparseMatrix.fromCSR)(compressed));
}
