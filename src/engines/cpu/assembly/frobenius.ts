import { MIN_OBSERVED } from '../../../solvers/constants';
import { multiply } from './multiply';
import { pass } from './passes';
import { LINES, ROW } from './records';
import { image, current, curvatureRows, held, lineRows, neg, negRows, lossPos } from './scratch';
import {
  add,
  addWide,
  all,
  atLeast,
  clear,
  get,
  mul,
  mulAdd,
  put,
  sub,
  toPanel,
  toRows,
} from './simd';
import { sparsePass } from './sparse';
import { lanes, own, panel, size } from './task';

// Under the Frobenius loss a line's cost is the quadratic ½h·Ah − h·neg, and a constant. A is the
// Gram matrix of the other factor, corrected by any weights, so sparse data stays sparse.

/** Given `lossPos` = Ah at `current`, sets `neg`, and the costs less their constants. */
export function measureQuadratic(costs: usize): void {
  pass(own.data, 0, neg, 0, 0, lanes);
  if (!costs) return;
  clear(costs, LINES * 8);
  const half = all(0.5);
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    for (let at = lane; at < size; at += ROW) {
      addWide(
        costs + lane * 2,
        mul(get(current + at), sub(mul(get(lossPos + at), half), get(neg + at))),
      );
    }
  }
}

/** Adds what the costs gain from `current` to `lines`. Found as a change, it keeps its digits. */
export function addQuadraticChange(costs: usize, lines: usize, lanes: u32): void {
  for (let at: usize = 0; at < size; at += 16)
    put(held + at, sub(get(lines + at), get(current + at)));
  applyHessian(image, 0, held, lanes);
  const half = all(0.5);
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let change = all(0);
    for (let at = lane; at < size; at += ROW) {
      const slope = mulAdd(sub(get(lossPos + at), get(neg + at)), get(image + at), half);
      change = mulAdd(change, get(held + at), slope);
    }
    addWide(costs + lane * 2, change);
  }
}

/** out = A · lines, and A's diagonal if that is not 0. */
export function applyHessian(out: usize, diagonal: usize, lines: usize, lanes: u32): void {
  const width: usize = own.width;
  const weights = own.weights;
  if (weights) {
    toRows(lineRows, lines, width);
    clear(negRows, size);
    clear(curvatureRows, size);
    sparsePass(weights, panel, lineRows, negRows, diagonal ? curvatureRows : 0, 0, lanes, true);
    toPanel(out, negRows, width);
    if (diagonal) toPanel(diagonal, curvatureRows, width);
  } else {
    clear(out, size);
    if (diagonal) clear(diagonal, size);
  }
  if (!own.weightBase) return;
  multiply(out, out, own.gram, width * 4, lines, width, own.rank, lanes);
  for (let r: usize = 0; diagonal && r < own.rank; r++) {
    const whole = v128.load32_splat(own.gram + r * (width + 1) * 4);
    const least = mul(whole, all(MIN_OBSERVED));
    for (let at = diagonal + r * ROW, end = at + ROW; at < end; at += 16) {
      put(at, atLeast(add(get(at), whole), least));
    }
  }
}
