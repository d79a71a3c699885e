import { add, all, atLeast, atMost, div, mul, mulAdd, sub } from './simd';

// Logarithms and powers of four positive numbers at a time, to float32's precision.

export function log(x: v128): v128 {
  const e = i32x4.shr_s(i32x4.sub(x, all(Math.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const t = div(sub(m, all(1)), add(m, all(1)));
  const t2 = mul(t, t);
  const series = mulAdd(all(2), t2, mulAdd(all(2 * 0.33327811), t2, all(2 * 0.20600997)));
  return mulAdd(mul(t, series), f32x4.convert_i32x4_s(e), all(Math.LN2));
}

/** eˣ + plus. With a `plus` of −1, it keeps its digits near 0. */
function exponential(x: v128, plus: v128): v128 {
  const bounded = atMost(atLeast(x, all(-87)), all(87));
  const shifted = mulAdd(all(12582912), bounded, all(Math.LOG2E));
  const n = sub(shifted, all(12582912));
  const r = mulAdd(mulAdd(bounded, n, all(-0.693359375)), n, all(0.693359375 - Math.LN2));
  let series = mulAdd(all(1.0 / 720), r, all(1.0 / 5040));
  series = mulAdd(all(1.0 / 120), r, series);
  series = mulAdd(all(1.0 / 24), r, series);
  series = mulAdd(all(1.0 / 6), r, series);
  series = mulAdd(all(0.5), r, series);
  const power = i32x4.add(all(1), i32x4.shl(shifted, 23));
  return mulAdd(add(power, plus), power, mulAdd(r, mul(r, r), series));
}

export function expm1(x: v128): v128 {
  return exponential(x, all(-1));
}

export function pow(x: v128, exponent: f32): v128 {
  if (exponent == 1) return x;
  if (exponent == 0.5) return f32x4.sqrt(x);
  if (exponent == -1) return div(all(1), x);
  if (exponent == 0) return all(1);
  return exponential(mul(log(x), f32x4.splat(exponent)), all(0));
}
