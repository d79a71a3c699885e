import { MAX_CURVATURE, MIN_OBSERVED, TINY } from '../../../solvers/constants';
import { betaPass } from './beta';
import { addQuadraticChange, applyHessian, measureQuadratic } from './frobenius';
import { pass } from './passes';
import { LINES, ROW } from './records';
import { current, currentCosts, pos, neg, descent, lossPos, prices, quadratics } from './scratch';
import {
  add,
  addWide,
  all,
  atLeast,
  atMost,
  copy,
  get,
  getNarrow,
  mul,
  mulAdd,
  put,
  sub,
} from './simd';
import { lanes, other, own, panel, size } from './task';

// The loss as the solvers see it: a gradient `pos − neg`, a curvature, and each line's cost.

/** Sets `pos`, `prices` and `quadratics` for a panel. Under plain KL they serve every panel. */
export function findPos(): void {
  const isKl = own.usesKlKernels != 0;
  const weights = isKl ? own.weights : null;
  const scales = own.termScales;
  if (weights) pass(weights, 0, pos, 0, 0, lanes);
  for (let r: usize = 0; r < own.width; r++) {
    const whole = isKl ? load<f64>(other.sums + r * 8) * own.weightBase : 0;
    const shared = f64x2.splat(load<f64>(own.linear + r * 8));
    const quadratic = v128.load32_splat(own.quadratic + r * 4);
    for (let at = r * ROW; at < (r + 1) * ROW; at += 16) {
      const scaled = scales ? mul(quadratic, get(scales + ROW + (at % ROW))) : quadratic;
      put(quadratics + at, scales ? atMost(scaled, all(MAX_CURVATURE)) : scaled);
    }
    for (let at = r * ROW; at < (r + 1) * ROW; at += 8) {
      let linear = shared;
      if (scales) {
        const scale = f64x2.promote_low_f32x4(v128.load64_zero(scales + (at % ROW)));
        linear = f64x2.pmin(f64x2.mul(shared, scale), f64x2.splat(MAX_CURVATURE));
      }
      if (own.entryTerms) {
        const term = v128.load64_zero(own.entryTerms + panel * size + at);
        linear = f64x2.add(linear, f64x2.promote_low_f32x4(term));
      }
      let observed = f64x2.splat(whole);
      if (weights) {
        observed = f64x2.add(observed, f64x2.promote_low_f32x4(v128.load64_zero(pos + at)));
        observed = f64x2.pmax(f64x2.splat(whole * MIN_OBSERVED), observed);
      }
      const value = f64x2.pmax(f64x2.splat(TINY), f64x2.add(observed, linear));
      v128.store64_lane(pos + at, f32x4.demote_f64x2_zero(value), 0);
      put(prices + at * 2, own.method.byResiduals ? linear : value);
    }
  }
}

/** Adds the penalties to the `costs` that a pass found, and any Σz − Σv that it left out, in f64. */
function addLinear(costs: usize, lines: usize): void {
  const lineSums = own.lineSums + panel * LINES * 8;
  const wide = prices;
  const sign = f64x2.splat(own.usesKlKernels && !own.method.byResiduals ? -1 : 0);
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let low = f64x2.mul(sign, v128.load(lineSums + lane * 2));
    let high = f64x2.mul(sign, v128.load(lineSums + lane * 2, 16));
    for (let at = lane; at < size; at += ROW) {
      const first = f64x2.promote_low_f32x4(v128.load64_zero(lines + at));
      const second = f64x2.promote_low_f32x4(v128.load64_zero(lines + at, 8));
      low = f64x2.add(low, f64x2.mul(first, v128.load(wide + at * 2)));
      high = f64x2.add(high, f64x2.mul(second, v128.load(wide + at * 2, 16)));
    }
    put(costs + lane * 2, f64x2.add(get(costs + lane * 2), low));
    put(costs + lane * 2 + 16, f64x2.add(get(costs + lane * 2 + 16), high));
    for (let at = lane; own.method.hasQuadratic && at < size; at += ROW) {
      const weight = mul(get(quadratics + at), all(0.5));
      addWide(costs + lane * 2, mul(mul(weight, get(lines + at)), get(lines + at)));
    }
  }
}

/** Sets `neg` and `pos` at `current`, and those of `curvature` and `costs` that are not 0. */
export function measure(curvature: usize, costs: usize): void {
  const isKl = own.usesKlKernels != 0;
  const isCentred = own.method.byResiduals != 0 && curvature != 0 && costs != 0;
  const first = isCentred ? descent : neg;
  if (isKl) pass(own.data, current, first, curvature, costs, lanes);
  else if (!own.gram) betaPass(current, first, lossPos, curvature, costs, lanes, isCentred);
  else {
    applyHessian(lossPos, curvature, current, lanes);
    if (isCentred) betaPass(current, first, 0, 0, costs, lanes, true);
    else measureQuadratic(costs);
  }
  if (costs) {
    copy(currentCosts, costs, LINES * 8);
    addLinear(costs, current);
  }
  if (!isKl || own.method.hasQuadratic) addToPos(curvature);
  for (let at: usize = 0; isCentred && at < size; at += 16) {
    const quadratic = get(quadratics + at);
    const penalties = mulAdd(getNarrow(prices + at * 2), quadratic, get(current + at));
    put(descent + at, sub(get(descent + at), penalties));
    put(neg + at, atLeast(add(get(pos + at), get(descent + at)), all(0)));
  }
}

/** Adds the parts of `pos` and `curvature` that change with the lines. */
function addToPos(curvature: usize): void {
  const isKl = own.usesKlKernels != 0;
  const zero = all(0);
  for (let at: usize = 0; at < size; at += 16) {
    const quadratic = get(quadratics + at);
    const smooth = mulAdd(
      isKl ? zero : atLeast(get(lossPos + at), zero),
      quadratic,
      get(current + at),
    );
    put(pos + at, add(get(pos + at), smooth));
    if (curvature) put(curvature + at, add(get(curvature + at), quadratic));
  }
}

/**
 * The cost of each line of `lines` whose bit in `lanes` is set. Where the loss goes by the Gram
 * matrix, `measure` must have found the costs at `current`.
 */
export function findCosts(costs: usize, lines: usize, lanes: u32): void {
  if (own.usesKlKernels) pass(own.data, lines, 0, 0, costs, lanes);
  else if (!own.gram || own.method.byResiduals) betaPass(lines, 0, 0, 0, costs, lanes);
  else {
    copy(costs, currentCosts, LINES * 8);
    addQuadraticChange(costs, lines, lanes);
  }
  addLinear(costs, lines);
}
