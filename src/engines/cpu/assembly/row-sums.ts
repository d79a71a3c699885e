import { curvs, offsets } from './scratch';
import { add, all, get, mul, mulAdd, put } from './simd';

// Sums of the scattered rows of a factor that a sparse line meets, which `offsets` lists in `bytes`.
// Each width of strip is compiled apart, so that its sums stay in registers.

/** neg += Σⱼ weights[j] · row j and, unless it is 0, curvature += Σⱼ `curvs`[j] · (row j)². */
export function addRows(
  neg: usize,
  curvature: usize,
  rows: usize,
  stride: usize,
  bytes: usize,
  weights: usize,
): void {
  // Twice the sums fit the registers only in narrower strips.
  for (let at: usize = 0; at < stride; at += curvature ? 48 : 80) {
    const left = stride - at;
    const to = neg + at;
    const from = rows + at;
    if (curvature) {
      if (left >= 48) inline.always(addStrip(3, true, to, curvature + at, from, bytes, weights));
      else if (left == 32)
        inline.always(addStrip(2, true, to, curvature + at, from, bytes, weights));
      else inline.always(addStrip(1, true, to, curvature + at, from, bytes, weights));
    } else if (left >= 80) inline.always(addStrip(5, false, to, 0, from, bytes, weights));
    else if (left == 64) inline.always(addStrip(4, false, to, 0, from, bytes, weights));
    else if (left == 48) inline.always(addStrip(3, false, to, 0, from, bytes, weights));
    else if (left == 32) inline.always(addStrip(2, false, to, 0, from, bytes, weights));
    else inline.always(addStrip(1, false, to, 0, from, bytes, weights));
  }
}

function addStrip(
  vectors: i32,
  curves: bool,
  neg: usize,
  curvature: usize,
  rows: usize,
  bytes: usize,
  weights: usize,
): void {
  let sum0 = all(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let curv0 = sum0;
  let curv1 = sum0;
  let curv2 = sum0;
  const places = offsets;
  const squareWeights = curvs;
  let at: usize = 0;
  do {
    const row = rows + load<u32>(places + at);
    const weight = v128.load32_splat(weights + at);
    const a = v128.load(row);
    const b = vectors > 1 ? v128.load(row, 16) : a;
    const c = vectors > 2 ? v128.load(row, 32) : a;
    sum0 = mulAdd(sum0, weight, a);
    if (vectors > 1) sum1 = mulAdd(sum1, weight, b);
    if (vectors > 2) sum2 = mulAdd(sum2, weight, c);
    if (vectors > 3) sum3 = mulAdd(sum3, weight, v128.load(row, 48));
    if (vectors > 4) sum4 = mulAdd(sum4, weight, v128.load(row, 64));
    if (curves) {
      const curv = v128.load32_splat(squareWeights + at);
      curv0 = mulAdd(curv0, mul(curv, a), a);
      if (vectors > 1) curv1 = mulAdd(curv1, mul(curv, b), b);
      if (vectors > 2) curv2 = mulAdd(curv2, mul(curv, c), c);
    }
    at += 4;
  } while (at != bytes);
  addTo(neg, sum0);
  if (vectors > 1) addTo(neg + 16, sum1);
  if (vectors > 2) addTo(neg + 32, sum2);
  if (vectors > 3) addTo(neg + 48, sum3);
  if (vectors > 4) addTo(neg + 64, sum4);
  if (curves) addTo(curvature, curv0);
  if (curves && vectors > 1) addTo(curvature + 16, curv1);
  if (curves && vectors > 2) addTo(curvature + 32, curv2);
}

function addTo(address: usize, sum: v128): void {
  put(address, add(sum, get(address)));
}
