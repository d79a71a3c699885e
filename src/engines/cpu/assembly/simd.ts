import { LINES, ROW } from './records';

export function get(address: usize): v128 {
  return v128.load(address);
}

export function put(address: usize, value: v128): void {
  v128.store(address, value);
}

export function all(value: f64): v128 {
  return f32x4.splat(<f32>value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** sum + a·b */
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// pmax and pmin are one instruction each; max and min take eight to handle NaN.
export function atLeast(value: v128, bound: v128): v128 {
  return f32x4.pmax(bound, value);
}

export function atMost(value: v128, bound: v128): v128 {
  return f32x4.pmin(bound, value);
}

/** Adds four f32 lanes to the four f64 at `address`. */
export function addWide(address: usize, value: v128): void {
  const high = v128.shuffle<f32>(value, value, 2, 3, 2, 3);
  put(address, f64x2.add(get(address), f64x2.promote_low_f32x4(value)));
  put(address + 16, f64x2.add(get(address + 16), f64x2.promote_low_f32x4(high)));
}

/** The four f64 at `address`, as f32 lanes. */
export function getNarrow(address: usize): v128 {
  const low = f32x4.demote_f64x2_zero(get(address));
  return v128.shuffle<f32>(low, f32x4.demote_f64x2_zero(get(address + 16)), 0, 1, 4, 5);
}

export function sumLanes(value: v128): f32 {
  const pairs = add(value, v128.shuffle<f32>(value, value, 2, 3, 2, 3));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Transposes a 4×4 block; the strides are the bytes between rows. */
export function transpose(to: usize, toStride: usize, from: usize, fromStride: usize): void {
  const a = get(from);
  const b = get(from + fromStride);
  const c = get(from + 2 * fromStride);
  const d = get(from + 3 * fromStride);
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  put(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  put(to + toStride, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  put(to + 2 * toStride, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  put(to + 3 * toStride, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

/** Turns a row of `width` numbers for each line into a panel. */
export function toPanel(panel: usize, rows: usize, width: usize): void {
  const stride = width * 4;
  for (let lane: usize = 0; lane < ROW; lane += 16, rows += 4 * stride) {
    for (let at: usize = 0; at < stride; at += 16) {
      inline.always(transpose(panel + lane + at * LINES, ROW, rows + at, stride));
    }
  }
}

export function toRows(rows: usize, panel: usize, width: usize): void {
  const stride = width * 4;
  for (let lane: usize = 0; lane < ROW; lane += 16, rows += 4 * stride) {
    for (let at: usize = 0; at < stride; at += 16) {
      inline.always(transpose(rows + at, stride, panel + lane + at * LINES, ROW));
    }
  }
}

// memory.fill and memory.copy leave WebAssembly for a call that costs more than a small loop.
export function clear(address: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) put(address + at, all(0));
}

export function copy(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) put(to + at, get(from + at));
}
