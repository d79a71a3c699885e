import {
  MAX_FLATTENING,
  MAX_SHRINK,
  MIN_SHARE,
  SUFFICIENT_GAIN,
  TINY,
} from '../../../solvers/constants';
import { conjugateGradients } from './conjugate-gradients';
import { innerSteps } from './inner-steps';
import { pow } from './powers';
import { LINES, ROW } from './records';
import { current, curvature, drive, pos, descent, lowest, neg } from './scratch';
import {
  add,
  addWide,
  all,
  atLeast,
  atMost,
  div,
  get,
  getNarrow,
  mul,
  mulAdd,
  put,
  sub,
} from './simd';
import { other, own, panel, size } from './task';

// New values for the panel in `current`, from its `pos`, `neg` and `curvature`. These mirror
// ../../../solvers/.

/** The power of the multiplicative step that never raises the cost, as `muExponent` of a loss. */
export function safeExponent(withPenalty: bool = true): f32 {
  const hasQuadratic = withPenalty && own.method.hasQuadratic != 0;
  const beta: f32 = own.dispersion ? 0 : own.beta;
  return 1 / ((hasQuadratic ? 2 : max<f32>(beta, 1)) - beta + 1);
}

export function multiplicative(out: usize, power: f32): void {
  for (let at: usize = 0; at < size; at += 16) {
    const ratio = div(get(neg + at), get(pos + at));
    put(out + at, mul(get(current + at), power == 1 ? ratio : pow(ratio, power)));
  }
}

export function diagonalNewton(out: usize): void {
  const epsilon = all(own.method.epsilon);
  const alpha = all(own.method.alpha);
  for (let at: usize = 0; at < size; at += 16) {
    const h = get(current + at);
    const s = get(pos + at);
    const a = sub(div(get(neg + at), s), all(1));
    const b = div(get(curvature + at), s);
    const hb = mul(h, b);
    const shrunk = mul(h, atLeast(div(hb, atLeast(sub(hb, a), all(TINY))), epsilon));
    const grown = add(h, atMost(div(a, atLeast(b, all(TINY))), mul(h, alpha)));
    put(out + at, v128.bitselect(shrunk, grown, f32x4.lt(a, all(0))));
  }
}

/** Overwrites `curvature`. */
export function coupledNewton(out: usize): void {
  const rates = own.transition + own.rank * own.width * 4;
  const tiny = all(TINY);
  const relaxation = f32x4.splat(own.method.relaxation);
  const shrink = all(-MAX_SHRINK);
  const most = all(own.usesKlKernels ? MAX_FLATTENING : 1);
  const least = div(all(1), most);
  for (let at: usize = 0; at < size; at += 16) {
    const flattening = atMost(atLeast(div(get(neg + at), get(pos + at)), least), most);
    const root = div(f32x4.sqrt(atLeast(get(curvature + at), tiny)), flattening);
    put(curvature + at, root);
    const rate = mul(v128.load32_splat(rates + (at / ROW) * 4), relaxation);
    put(drive + at, mul(div(descentAt(at), root), rate));
    put(lowest + at, mul(mul(get(current + at), root), shrink));
  }
  innerSteps(out);
  if (own.method.conjugateSteps) {
    const against = f32x4.neg(relaxation);
    for (let at: usize = 0; at < size; at += 16) {
      put(drive + at, mul(div(descentAt(at), get(curvature + at)), against));
      put(lowest + at, mul(mul(get(current + at), get(curvature + at)), shrink));
    }
    conjugateGradients(out);
  }
  for (let at: usize = 0; at < size; at += 16) {
    put(out + at, add(get(current + at), div(get(out + at), get(curvature + at))));
  }
}

/** neg − pos, `at` bytes into a panel. */
function descentAt(at: usize): v128 {
  return own.method.byResiduals ? get(descent + at) : sub(get(neg + at), get(pos + at));
}

/** All bits set if the component that lies `at` bytes into a panel may change. */
function isFree(free: usize, at: usize): v128 {
  return v128.load32_splat(free + (at / ROW) * 4);
}

/** Scales each line so that its free components explain as much as they would after MU. */
export function rescale(lines: usize): void {
  const free = own.free;
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let target = all(0);
    let explained = all(0);
    for (let at = lane; at < size; at += ROW) {
      const mask = isFree(free, at);
      target = mulAdd(target, v128.and(get(current + at), mask), get(neg + at));
      explained = mulAdd(explained, v128.and(get(lines + at), mask), get(pos + at));
    }
    const scale = div(target, atLeast(explained, all(TINY)));
    for (let at = lane; at < size; at += ROW) put(lines + at, mul(get(lines + at), scale));
  }
}

/** Applies the floor to free components and restores the others. */
export function clip(lines: usize): void {
  const free = own.free;
  const lineSums = own.lineSums + panel * LINES * 8;
  const isKl = own.usesKlKernels != 0;
  let sums: f64 = TINY;
  for (let r: usize = 0; r < own.rank; r++) {
    sums +=
      load<f64>(other.sums + r * 8) +
      load<f64>(own.linear + r * 8) +
      sqrt(load<f32>(own.quadratic + r * 4));
  }
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let total = all(isKl ? 0 : sums);
    for (let at = lane; isKl && at < size; at += ROW) total = add(total, get(pos + at));
    const floor = div(mul(getNarrow(lineSums + lane * 2), all(MIN_SHARE)), total);
    for (let at = lane; at < size; at += ROW) {
      const floored = atLeast(get(lines + at), floor);
      put(lines + at, v128.bitselect(floored, get(current + at), isFree(free, at)));
    }
  }
}

/** Lowers each of the `costs` by the gain that a step has to make. */
export function demandGain(costs: usize): void {
  const free = own.free;
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let gain = all(0);
    for (let at = lane; at < size; at += ROW) {
      // h·s·a² / (2 + 2a/3) with a = excess/s, and the constant put off to the end.
      const s = get(pos + at);
      const excess = sub(get(neg + at), s);
      const h = v128.and(get(current + at), isFree(free, at));
      gain = mulAdd(gain, mul(h, excess), div(excess, add(add(s, s), get(neg + at))));
    }
    addWide(costs + lane * 2, mul(gain, all(-1.5 * SUFFICIENT_GAIN * safeExponent())));
  }
}

/** Moves `lines` halfway to `current`, into `out`. */
export function halve(out: usize, lines: usize): void {
  for (let at: usize = 0; at < size; at += 16) {
    put(out + at, mul(add(get(current + at), get(lines + at)), all(0.5)));
  }
}
