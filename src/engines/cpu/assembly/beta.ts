import { MAX_CURVATURE, TINY } from '../../../solvers/constants';
import { At, halfLog, widen } from './entries';
import { multiply } from './multiply';
import { expm1, log, pow } from './powers';
import { BLOCK, LINES, ROW } from './records';
import { constants, moving, offsets } from './scratch';
import {
  add,
  addWide,
  all,
  atLeast,
  atMost,
  clear,
  copy,
  div,
  get,
  mul,
  mulAdd,
  put,
  sub,
} from './simd';
import { other, own, panel, size } from './task';

/**
 * A pass over every entry of a panel under any β-divergence, with weights m and Z = lines · otherᵀ. It
 * writes those of these that are not 0: `neg`, (m·v·z^(β−2)) · other; `lossPos`,
 * (m·z^(β−1)) · other; `curvature`, (m·z^(β−2)) · other²; and each line's `costs`, as f64. If it
 * `isCentred`, `neg` has v − z in place of v. The negative binomial has 1/(1 + φz) for z^(β−1).
 */
export function betaPass(
  lines: usize,
  neg: usize,
  lossPos: usize,
  curvature: usize,
  costs: usize,
  lanes: u32,
  isCentred: bool = false,
): void {
  const width: usize = other.width;
  const stride = width * 4;
  const length: usize = (other.lines + 3) & ~3;
  const weights = own.weights;
  if (neg) clear(neg, size);
  if (lossPos) clear(lossPos, size);
  if (curvature) clear(curvature, size);
  if (costs) clear(costs, LINES * 8);
  for (let first: usize = 0; first < length; first += BLOCK) {
    const count = min(BLOCK, length - first);
    const entry = (panel * other.count + first) * LINES;
    const rows = other.rows + first * stride;
    if (weights) copy(block(WEIGHTS), widen(weights, entry, count * LINES), count * ROW);
    const values = own.data.starts ? unpack(first) : widen(own.data, entry, count * LINES);
    multiply(block(NEGS), 0, rows, stride, lines, count, other.rank, lanes);
    // The padding has no divergence, though its z stands at the floor and its v is 0.
    const bytes = min(count, <usize>other.lines - first) * ROW;
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      if (!((lanes >> (<u32>(lane >> 2))) & 15)) continue;
      const sum = own.gram
        ? findResiduals(values, lane, bytes)
        : own.beta == 0 && !weights && !isCentred
          ? weighItakuraSaito(values, lane, bytes, neg != 0)
          : weigh(values, lane, bytes, own.beta, weights != null, neg != 0, costs != 0, isCentred);
      if (costs) addWide(costs + lane * 2, sum);
    }
    if (!neg) continue;
    const depth = bytes / ROW;
    multiply(neg, neg, rows, stride, block(NEGS), width, depth, lanes);
    if (lossPos) multiply(lossPos, lossPos, rows, stride, block(POSITIVES), width, depth, lanes);
    if (curvature) {
      const squares = other.squares + first * stride;
      multiply(curvature, curvature, squares, stride, block(CURVS), width, depth, lanes);
    }
  }
  // Lanes that hold no line must come to rest at 0, whatever was left in the blocks.
  for (let lane: usize = 0; lane < LINES; lane++) {
    if ((lanes >> (<u32>lane)) & 1) continue;
    if (costs) store<f64>(costs + lane * 8, 0);
    for (let at = lane * 4; neg && at < size; at += ROW) {
      store<f32>(neg + at, 0);
      if (lossPos) store<f32>(lossPos + at, 0);
      if (curvature) store<f32>(curvature + at, 0);
    }
  }
}

const NEGS: usize = 0;
const POSITIVES: usize = 1;
const CURVS: usize = 2;
const WEIGHTS: usize = 3;

function block(index: usize): usize {
  return moving + index * BLOCK * ROW;
}

/** The block of a sparse panel from entry `first`. Such a panel has no weights, and takes their place. */
function unpack(first: usize): usize {
  const matrix = own.data;
  const size = matrix.indexSize;
  clear(block(WEIGHTS), BLOCK * ROW);
  for (let lane: usize = 0; lane < ROW; lane += 4) {
    const start = matrix.starts + panel * ROW + lane;
    let entry = load<usize>(first ? offsets + lane : start);
    // Only the padding, which adds nothing, can make a block's entries more than it has rows.
    const count = min(load<usize>(start, 4) - entry, BLOCK);
    let value = widen(matrix, entry, count);
    for (const end = entry + count; entry < end; entry++, value += 4) {
      const index = matrix.indices + entry * size;
      const row = (size == 2 ? <usize>load<u16>(index) : load<usize>(index)) - first;
      if (row >= BLOCK) break;
      const to = block(WEIGHTS) + row * ROW + lane;
      store<f32>(to, load<f32>(to) + load<f32>(value));
    }
    store<usize>(offsets + lane, entry);
  }
  return block(WEIGHTS);
}

/** Turns four lanes of the z in `NEGS` into each entry's weights, and sums their costs. */
function weigh(
  values: usize,
  at: usize,
  bytes: usize,
  beta: f32,
  weighted: bool,
  derivatives: bool,
  costs: bool,
  isCentred: bool,
): v128 {
  const tiny = all(TINY);
  const dispersion = own.dispersion;
  const phi = f32x4.splat(dispersion);
  let sum = all(0);
  for (; at < bytes; at += ROW) {
    const m = weighted ? get(block(WEIGHTS) + at) : all(1);
    const v = weighted ? div(get(values + at), atLeast(m, tiny)) : get(values + at);
    const z = atLeast(get(block(NEGS) + at), tiny);
    const inverse = div(all(1), z);
    const slope = dispersion
      ? div(m, mulAdd(all(1), phi, z))
      : mul(m, beta == 0 ? inverse : beta == 2 ? z : pow(z, beta - 1));
    if (derivatives) {
      const curv = mul(slope, inverse);
      put(
        block(NEGS) + at,
        atMost(mul(mul(isCentred ? sub(v, z) : v, inverse), slope), all(1 / TINY)),
      );
      put(block(POSITIVES) + at, slope);
      put(block(CURVS) + at, atMost(curv, all(MAX_CURVATURE)));
    }
    if (!costs) continue;
    if (dispersion) sum = mulAdd(sum, m, inline.always(negativeBinomial(v, z, phi)));
    else if (beta == 2) sum = add(sum, mul(mul(m, all(0.5)), mul(sub(v, z), sub(v, z))));
    else sum = add(sum, mul(slope, divergenceOverSlope(v, z, beta)));
  }
  return sum;
}

/** All that `weigh` has to do beside a Gram matrix. */
function findResiduals(values: usize, at: usize, bytes: usize): v128 {
  const negs = block(NEGS);
  let sum = all(0);
  for (; at < bytes; at += ROW) {
    const residual = sub(get(values + at), get(negs + at));
    put(negs + at, residual);
    sum = add(sum, mul(residual, residual));
  }
  return mul(sum, all(0.5));
}

/** `weigh` at β = 0 with no weights, which needs no powers. */
function weighItakuraSaito(values: usize, at: usize, bytes: usize, derivatives: bool): v128 {
  const table = constants;
  const one = v128.load(table, At.One);
  const tiny = v128.load(table, At.Tiny);
  const cap = v128.load(table, At.Cap);
  const most = div(one, tiny);
  const negs = block(NEGS);
  let sum = all(0);
  for (; at < bytes; at += ROW) {
    const v = get(values + at);
    const z = atLeast(get(negs + at), tiny);
    const inverse = div(one, z);
    if (derivatives) {
      put(negs + at, atMost(mul(mul(v, inverse), inverse), most));
      put(negs + POSITIVES * BLOCK * ROW + at, inverse);
      put(negs + CURVS * BLOCK * ROW + at, atMost(mul(inverse, inverse), cap));
    }
    const half = inline.always(halfLog(v, z, table));
    sum = add(sum, sub(mul(sub(v, z), inverse), add(half, half)));
  }
  return sum;
}

/** d(v | z) / z^(β−1), which stays finite where z is at its floor. See ../../../objective/losses/beta.ts. */
function divergenceOverSlope(v: v128, z: v128, beta: f32): v128 {
  const q = div(v, z);
  const excess = sub(q, all(1));
  const logarithm = log(atLeast(q, all(TINY)));
  if (beta == 0) return mul(z, sub(excess, logarithm));
  const b = f32x4.splat(beta);
  const less = f32x4.splat(beta - 1);
  if (beta >= 0.5) {
    return div(sub(mul(v, div(expm1(mul(less, logarithm)), less)), mul(z, excess)), b);
  }
  const power = v128.bitselect(expm1(mul(b, logarithm)), all(-1), f32x4.gt(q, all(0)));
  return mul(z, div(sub(div(power, b), excess), less));
}

/** See ../../../objective/losses/negative-binomial.ts. */
function negativeBinomial(v: v128, z: v128, phi: v128): v128 {
  const a = mulAdd(get(constants), phi, v);
  const b = mulAdd(get(constants), phi, z);
  const gap = sub(v, z);
  const first = inline.always(halfLog(mul(v, b), mul(z, a), constants, true, gap));
  const second = inline.always(halfLog(a, b, constants, true, mul(phi, gap)));
  const half = sub(mul(v, first), div(second, phi));
  return add(half, half);
}
