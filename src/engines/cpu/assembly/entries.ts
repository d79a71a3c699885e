import { MAX_CURVATURE, TINY } from '../../../solvers/constants';
import { Matrix } from './records';
import { curvs, constants, model, ratios, widened } from './scratch';
import { add, all, atLeast, atMost, div, get, mul, mulAdd, put, sub } from './simd';

// Entry-by-entry work on a block, whose z are in `model`.

/** Where each vector lies in `constants`. */
export const enum At {
  One = 0,
  Tiny = 16,
  Cap = 32,
  HalfOctave = 48,
  Third = 64,
  Fifth = 80,
  Octave = 96,
  Exponent = 112,
}

/** V8 rebuilds a literal vector on every turn of a loop, but keeps a loaded one in a register. */
export function writeConstants(): void {
  v128.store(constants, all(1), At.One);
  v128.store(constants, all(TINY), At.Tiny);
  v128.store(constants, all(MAX_CURVATURE), At.Cap);
  v128.store(constants, i32x4.splat(1 << 22), At.HalfOctave);
  v128.store(constants, all(0.33322977), At.Third);
  v128.store(constants, all(0.20825337), At.Fifth);
  v128.store(constants, all(Math.LN2 / 0x1000000), At.Octave);
  v128.store(constants, i32x4.splat(-1 << 23), At.Exponent);
}

/** Where `count` values of a matrix, from entry `first`, can be read as f32. */
export function widen(matrix: Matrix, first: usize, count: usize): usize {
  const size = matrix.valueSize;
  let from = matrix.values + first * size;
  if (size == 4) return from;
  const unit = v128.load32_splat(changetype<usize>(matrix), offsetof<Matrix>('unit'));
  let to = widened;
  const end = to + count * 4;
  for (; size == 2 && to < end; to += 16, from += 8) {
    put(to, mul(f32x4.convert_i32x4_s(v128.load16x4_u(from)), unit));
  }
  for (; to < end; to += 16, from += 4) {
    put(to, mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(from))), unit));
  }
  return widened;
}

/**
 * Writes v/z to `ratios` if there is a `neg`, and v/z² to `curvs` if there is a `curvature`. With
 * `losses` it gives Σ v log(v/z) by lane. It takes a vector every `step` bytes of the block, from
 * `at`, and every `valueStep` bytes of `values`.
 */
export function compare(
  values: usize,
  valueStep: usize,
  at: usize,
  bytes: usize,
  step: usize,
  neg: usize,
  curvature: usize,
  losses: usize,
): v128 {
  if (!neg) return inline.always(scan(values, valueStep, at, bytes, step, 0, true));
  if (losses) return inline.always(scan(values, valueStep, at, bytes, step, 2, true));
  if (curvature) return inline.always(scan(values, valueStep, at, bytes, step, 2, false));
  return inline.always(scan(values, valueStep, at, bytes, step, 1, false));
}

function scan(
  values: usize,
  valueStep: usize,
  at: usize,
  bytes: usize,
  step: usize,
  derivatives: u32,
  losses: bool,
): v128 {
  const one = v128.load(constants, At.One);
  const tiny = v128.load(constants, At.Tiny);
  const cap = v128.load(constants, At.Cap);
  const table = constants;
  const zs = model;
  const qs = ratios;
  const us = curvs;
  let sum = all(0);
  do {
    const v = get(values);
    const z = atLeast(get(zs + at), tiny);
    if (derivatives == 1) put(qs + at, div(v, z));
    if (derivatives == 2) {
      const inverse = div(one, z);
      const ratio = mul(v, inverse);
      put(qs + at, ratio);
      put(us + at, atMost(mul(ratio, inverse), cap));
    }
    if (losses) sum = mulAdd(sum, v, inline.always(halfLog(v, z, table)));
    values += valueStep;
    at += step;
  } while (at < bytes);
  return add(sum, sum);
}

/**
 * Half of log(v/z), to a relative 4e-7, and finite at v = 0. `table` is `constants`. Where v and z
 * are themselves rounded, their exact `gap` keeps the digits.
 */
export function halfLog(
  v: v128,
  z: v128,
  table: usize,
  hasGap: bool = false,
  gap: v128 = i32x4.splat(0),
): v128 {
  // v = m · 2^e with m/z in [⅔, 1½], and log(m/z) = 2 atanh((m − z)/(m + z)): one division serves.
  const e = v128.and(
    i32x4.add(i32x4.sub(v, z), v128.load(table, At.HalfOctave)),
    v128.load(table, At.Exponent),
  );
  const m = i32x4.sub(v, e);
  const t = div(hasGap ? v128.bitselect(gap, sub(m, z), i32x4.eq(m, v)) : sub(m, z), add(m, z));
  const t2 = mul(t, t);
  const series = mulAdd(
    get(table),
    t2,
    mulAdd(v128.load(table, At.Third), t2, v128.load(table, At.Fifth)),
  );
  return mulAdd(mul(t, series), f32x4.convert_i32x4_s(e), v128.load(table, At.Octave));
}
