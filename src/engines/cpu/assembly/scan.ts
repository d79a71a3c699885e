import { add, all, get, put, sub } from './simd';

// The first look at a matrix, a piece at a time. JavaScript takes several times as long over it.

/** What ../scan.ts writes and reads. */
@unmanaged
class Scan {
  /** A piece of the stored entries, and for a sparse matrix their indices. */
  values: usize;
  indices: usize;
  /** Sparse: each line's first entry. Dense: 0. */
  pointers: usize;
  /** The entries of a whole line. */
  length: usize;
  /** f64: the sum of each line, and of each place across the lines. */
  lineSums: usize;
  crossSums: usize;
  /** Sparse, u32: the entries at each place across the lines. */
  counts: usize;
  /** Whether the sums are of squares. */
  squared: u32;
  /** The line that the next piece starts in. */
  line: usize;
  /** The largest and least bits of any value. Those of non-negative floats are in their order. */
  most: u32;
  least: u32;
  /** Whether any value is not whole, or any index out of range. */
  fractional: u32;
  astray: u32;
}

/** Takes `count` entries from entry `first`. `values` is padded to 4 with one of its own. */
export function scanEntries(_task: u32, scan: Scan, first: usize, count: usize): void {
  scanValues(scan, count * 4);
  for (let k = first; k < first + count;) {
    const lineEnd = scan.pointers
      ? load<usize>(scan.pointers + scan.line * 4, 4)
      : (scan.line + 1) * scan.length;
    const end = max(min(lineEnd, first + count), k);
    const at = (k - first) * 4;
    const sum = scan.lineSums + scan.line * 8;
    const place = k - scan.line * scan.length;
    if (scan.pointers) addSparse(scan, sum, at, at + (end - k) * 4);
    else addDense(scan, sum, scan.values + at, end - k, scan.crossSums + place * 8);
    if (end >= lineEnd) scan.line++;
    k = end;
  }
}

function scanValues(scan: Scan, bytes: usize): void {
  const shift = all(8388608);
  let most = i32x4.splat(scan.most);
  let least = i32x4.splat(scan.least);
  let fractions = i32x4.splat(0);
  for (let at = scan.values, end = at + bytes; at < end; at += 16) {
    const value = get(at);
    most = i32x4.max_u(most, value);
    least = i32x4.min_u(least, value);
    fractions = v128.or(fractions, f32x4.ne(sub(add(value, shift), shift), value));
  }
  most = i32x4.max_u(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
  least = i32x4.min_u(least, v128.shuffle<f32>(least, least, 2, 3, 0, 1));
  scan.most = max<u32>(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
  scan.least = min<u32>(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1));
  if (v128.any_true(fractions)) scan.fractional = 1;
}

function addDense(scan: Scan, sum: usize, values: usize, count: usize, cross: usize): void {
  const squared = scan.squared;
  let pair = f64x2.splat(0);
  for (; count > 1; count -= 2, values += 8, cross += 16) {
    let value = f64x2.promote_low_f32x4(v128.load64_zero(values));
    if (squared) value = f64x2.mul(value, value);
    pair = f64x2.add(pair, value);
    put(cross, f64x2.add(get(cross), value));
  }
  let last: f64 = count ? load<f32>(values) : 0;
  if (squared) last *= last;
  if (count) store<f64>(cross, load<f64>(cross) + last);
  store<f64>(
    sum,
    load<f64>(sum) + f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1) + last,
  );
}

function addSparse(scan: Scan, sum: usize, at: usize, end: usize): void {
  const values = scan.values;
  const indices = scan.indices;
  const cross = scan.crossSums;
  const counts = scan.counts;
  const length = scan.length;
  const squared = scan.squared;
  let total = load<f64>(sum);
  for (; at < end; at += 4) {
    const index = load<usize>(indices + at);
    if (index >= length) {
      scan.astray = 1;
      continue;
    }
    let value: f64 = load<f32>(values + at);
    if (squared) value *= value;
    total += value;
    store<f64>(cross + index * 8, load<f64>(cross + index * 8) + value);
    store<u32>(counts + index * 4, load<u32>(counts + index * 4) + 1);
  }
  store<f64>(sum, total);
}
