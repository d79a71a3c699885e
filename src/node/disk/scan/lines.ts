// Files that hold whole lines one after another: HDF5 and .npy.
import { arrange, byLines } from '../../../io/binary/arrange.js';
import { MAX_HEADER_BYTES, npyElements, openNpy } from '../../../io/binary/npy.js';
import { badElement } from '../../../io/build.js';
import { countEntries, offsetOf, type Lines } from '../../../io/hdf5/lines.js';
import type { ParseOptions } from '../../../io/options.js';
import { outline } from '../../../io/select.js';
import type { SlicedFile } from '../../../io/types.js';
import { isStorable } from '../../../matrix/entries.js';
import { checkShape } from '../../../matrix/limits.js';
import { SparseMatrix } from '../../../matrix/sparse.js';
import type { Scan } from './types.js';

export function scanLines(lines: Lines, label: Scan['label']): Scan {
  const { name, shape, axis, pointers } = lines;
  const length = shape[1 - axis];
  const before = (line: number) => offsetOf(lines, line);
  const take = (start: number, end: number) => {
    const { values, indices } = lines.read(start, end);
    if (!indices) return withoutZeros(values, length);
    const own = Int32Array.from(pointers!.subarray(start, end + 1), (at) => at - before(start));
    return new SparseMatrix([length, end - start], own, indices, values);
  };
  const entries = { axis, before, take };
  return { name, shape, count: countEntries(lines), dense: !pointers, entries, label };
}

function withoutZeros(values: Float32Array, length: number): SparseMatrix {
  const lines = values.length / length;
  const [pointers, indices] = [new Int32Array(lines + 1), new Int32Array(values.length)];
  let count = 0;
  for (let line = 0, k = 0; line < lines; pointers[++line] = count) {
    for (let index = 0; index < length; index++, k++) {
      if (values[k] === 0) continue;
      indices[count] = index;
      values[count++] = values[k];
    }
  }
  const lists = [indices.subarray(0, count), values.subarray(0, count)] as const;
  return new SparseMatrix([length, lines], pointers, ...lists);
}

export function scanNpy({ name, size, read }: SlicedFile, options: ParseOptions): Scan {
  const bytes = new Uint8Array(Math.min(size, MAX_HEADER_BYTES));
  read(bytes, 0);
  const array = openNpy({ name, bytes });
  const { type, fortranOrder, data } = array;
  const arranged = arrange(name, array.shape, fortranOrder, options);
  const { shape, axis, facts } = arranged;
  checkShape(name, shape);
  const offset = bytes.length - data.length;
  npyElements(array, size - offset);
  const { lineOffset, within } = byLines(arranged);
  const [length, width] = [shape[1 - axis], Number(type.slice(1))];
  const places = Int32Array.from({ length }, (_, index) => within(index));

  const readLines = (start: number, end: number) => {
    const values = new Float32Array((end - start) * length);
    const stored = new Uint8Array(values.length * width);
    for (let from = start, to = start + 1; from < end; from = to++) {
      while (to < end && lineOffset(to) === lineOffset(to - 1) + length) to++;
      const run = stored.subarray((from - start) * length * width, (to - start) * length * width);
      read(run, offset + lineOffset(from) * width);
    }
    // Long doubles are recognized by their non-zero values, so a run of zeros would not be.
    if (width > 8 && !stored.some(Boolean)) return { values };
    const { get } = npyElements({ ...array, data: stored }, size - offset);
    for (let line = 0, k = 0; line < end - start; line++) {
      for (let index = 0; index < length; index++) {
        const value = (values[k++] = get(line * length + places[index]));
        if (isStorable(value)) continue;
        const place = [start + line, index];
        throw badElement(name, value, place[axis], place[1 - axis]);
      }
    }
    return { values };
  };
  const label = () => ({ ...outline(shape), format: 'npy' as const, ...facts });
  return scanLines({ name, shape, axis, stride: 1, read: readLines }, label);
}
