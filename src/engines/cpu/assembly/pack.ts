import { Factor, LINES, Matrix, ROW } from './records';
import { base } from './scratch';
import { add, all, clear, get, mul, put, toPanel } from './simd';

// Makes each side's copy of a matrix from what ../upload.ts wrote.

/**
 * `stage` holds `height` × `length` plain f32 of the matrix, from `row` and `column`, which start
 * panels. A task takes 32 rows. Values that stay f32 are multiplied by `first` and `second`, whose
 * product may not fit in one. A side that is never updated has no matrix.
 */
export function packDense(
  task: usize,
  byRows: Matrix | null,
  byColumns: Matrix | null,
  W: Factor,
  H: Factor,
  stage: usize,
  row: usize,
  column: usize,
  height: usize,
  length: usize,
  first: f32,
  second: f32,
): void {
  const tile = base;
  const turned = base + LINES * ROW;
  const a = f32x4.splat(first);
  const b = f32x4.splat(second);
  const rows = min(LINES, height - task * LINES);
  const top = row + task * LINES;
  for (let left: usize = 0; left < length; left += LINES) {
    const bytes = min(LINES, length - left) * 4;
    if (rows < LINES || bytes < ROW) clear(tile, LINES * ROW);
    for (let i: usize = 0; i < rows; i++) {
      const from = stage + ((task * LINES + i) * length + left) * 4;
      const to = tile + i * ROW;
      let at: usize = 0;
      for (; at + 16 <= bytes; at += 16) put(to + at, mul(mul(get(from + at), a), b));
      for (; at < bytes; at += 4) store<f32>(to + at, load<f32>(from + at) * first * second);
    }
    if (byColumns) storeTile(byColumns, (column + left) * W.count + top * LINES, tile);
    if (byRows) {
      toPanel(turned, tile, LINES);
      storeTile(byRows, top * H.count + (column + left) * LINES, turned);
    }
  }
}

function storeTile(matrix: Matrix, entry: usize, tile: usize): void {
  const size = matrix.valueSize;
  const shift = all(8388608);
  let to = matrix.values + entry * size;
  for (let from = tile; from < tile + LINES * ROW; to += 16, from += 64 / size) {
    if (size == 4) put(to, get(from));
    else if (size == 2) put(to, narrow(from, shift));
    else put(to, i8x16.narrow_i16x8_u(narrow(from, shift), narrow(from + 32, shift)));
  }
}

/** 8 whole f32 as u16. Adding 2²³ leaves a whole number in the low bits. */
function narrow(from: usize, shift: v128): v128 {
  const low = v128.xor(add(get(from), shift), shift);
  return i16x8.narrow_i32x4_u(low, v128.xor(add(get(from + 16), shift), shift));
}

/**
 * Fills one share of the rows of `byRows` from `byColumns`, whose padding repeats each line's
 * last index. Few rows are written at a time, so they stay in the cache.
 */
export function packSparse(
  task: u32,
  byRows: Matrix,
  byColumns: Matrix,
  W: Factor,
  H: Factor,
  tasks: u32,
): void {
  const starts = byRows.starts;
  const entries = <u64>load<u32>(starts + W.count * 4);
  const first = search(starts, 4, 0, W.count, <usize>((entries * task) / tasks));
  const end = search(starts, 4, 0, W.count, <usize>((entries * (task + 1)) / tasks));
  // No costs exist yet, so their memory holds the next free place in each row.
  const next = W.costs;
  memory.copy(next + first * 4, starts + first * 4, (end - first) * 4);

  const indices = byColumns.indices;
  const indexSize = byColumns.indexSize;
  const values = byColumns.values;
  const valueSize = byColumns.valueSize;
  const rowIndices = byRows.indices;
  const rowIndexSize = byRows.indexSize;
  const rowValues = byRows.values;
  for (let column: usize = 0; column < H.lines; column++) {
    const start = byColumns.starts + column * 4;
    const last = load<usize>(start, 4);
    for (let k = search(indices, indexSize, load<usize>(start), last, first); k < last; k++) {
      const row = read(indices, indexSize, k);
      if (row >= end) break;
      const value = read(values, valueSize, k);
      if (value == 0) continue;
      const place = load<usize>(next + row * 4);
      store<usize>(next + row * 4, place + 1);
      inline.always(write(rowIndices, rowIndexSize, place, column));
      inline.always(write(rowValues, valueSize, place, value));
    }
  }
}

/** The bits of item k in a list of items of `size` bytes, which has some spare ones at its end. */
function read(list: usize, size: usize, k: usize): usize {
  return load<usize>(list + k * size) & ((<usize>0xffffffff) >> (32 - 8 * size));
}

function write(list: usize, size: usize, k: usize, bits: usize): void {
  if (size == 1) store<u8>(list + k, bits);
  else if (size == 2) store<u16>(list + k * 2, bits);
  else store<u32>(list + k * 4, bits);
}

/** The place of the first of the ascending items that is `target` or more, or else `end`. */
function search(list: usize, size: usize, first: usize, end: usize, target: usize): usize {
  while (first < end) {
    const middle = (first + end) >> 1;
    const below = read(list, size, middle) < target;
    first = select<usize>(middle + 1, first, below);
    end = select<usize>(end, middle, below);
  }
  return first;
}

/**
 * Copies lines × `rank` numbers, each multiplied by its component's f64 in `scales`. The steps are
 * in bytes, so either side may be padded, and the copy turned.
 */
export function copyLines(
  _task: u32,
  to: usize,
  toLine: usize,
  toComponent: usize,
  from: usize,
  fromLine: usize,
  lines: usize,
  rank: usize,
  scales: usize,
): void {
  for (; lines > 0; lines--, to += toLine, from += fromLine) {
    for (let r: usize = 0, at = to; r < rank; r++, at += toComponent) {
      store<f32>(at, <f32>(load<f32>(from + r * 4) * load<f64>(scales + r * 8)));
    }
  }
}
