import { INNER_MOMENTUM, INNER_STEPS } from '../../../solvers/constants';
import { iterateLine, lineCycles } from './moving';
import { multiply } from './multiply';
import * as native from './native';
import { hasLane, LINES, ROW } from './records';
import { drive, held, lowest, model, MOST_MOVING, biases, spare } from './scratch';
import { add, all, atLeast, get, mul, put, sub } from './simd';
import { lanes, own, size } from './task';

/**
 * The coupled solver's projected heavy-ball steps, from `drive` and `lowest`, into `x`.
 *
 * An entry whose first step reaches its bound is pinned there, so one product gives its effect on
 * the rest for all the steps. Where most are pinned, as at high ranks on sparse data, each line
 * then steps its few moving entries alone. Both ways give the same bits.
 */
export function innerSteps(x: usize): void {
  const half = all(0.5);
  const width: usize = own.width;
  const pinnedCounts = model;
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let count = i32x4.splat(0);
    for (let at = lane; at < size; at += ROW) {
      const pinned = f32x4.lt(mul(get(drive + at), half), get(lowest + at));
      put(held + at, v128.and(get(lowest + at), pinned));
      count = i32x4.sub(count, pinned);
    }
    put(pinnedCounts + lane, count);
  }
  multiply(biases, drive, own.transition, width * 4, held, width, own.rank, lanes);

  if (isQuickerByLines(pinnedCounts)) {
    for (let at: usize = 0; at < size; at += 16) put(x + at, get(held + at));
    for (let lane: usize = 0; lane < LINES; lane++) {
      if (hasLane(lanes, lane)) iterateLine(x, lane);
    }
    return;
  }

  // A pinned entry stands at 0 during the steps, pressed against a bound of 0.
  const pressed = all(-1e37);
  for (let at: usize = 0; at < size; at += 16) {
    const first = mul(get(drive + at), half);
    const pinned = f32x4.lt(first, get(lowest + at));
    const bias = v128.bitselect(pressed, get(biases + at), pinned);
    put(x + at, v128.andnot(first, pinned));
    put(lowest + at, v128.andnot(get(lowest + at), pinned));
    put(drive + at, bias);
    put(biases + at, bias);
  }
  const steps = INNER_STEPS - 1;
  if (native.enabled) {
    native.iterate(x, drive, own.transition, own.rank, width, steps, <f32>INNER_MOMENTUM, lanes);
  } else {
    iterate(x, steps);
  }
  for (let at: usize = 0; at < size; at += 16) put(x + at, add(get(x + at), get(held + at)));
}

function isQuickerByLines(pinnedCounts: usize): bool {
  const rank: usize = own.rank;
  const multiplyAddsPerCycle: usize = native.enabled ? 24 : 6;
  const whole = (INNER_STEPS * rank * own.width) / multiplyAddsPerCycle;
  let saved: isize = 0;
  for (let lane: usize = 0; lane < LINES; lane++) {
    if (!hasLane(lanes, lane)) continue;
    const count = rank - load<usize>(pinnedCounts + lane * 4);
    if (count > MOST_MOVING) return false;
    saved += <isize>whole - <isize>lineCycles(count, rank);
  }
  return saved > 0;
}

/** Repeats x ← max(x · transition + biases, lowest), with biases ← drive − momentum · x. */
function iterate(x: usize, steps: u32): void {
  const b = drive;
  const bounds = lowest;
  const starts = biases;
  const product = spare;
  const momentum = all(INNER_MOMENTUM);
  for (let step: u32 = 0; step < steps; step++) {
    multiply(product, starts, own.transition, own.width * 4, x, own.width, own.rank, lanes);
    for (let at: usize = 0; at < size; at += 16) {
      put(starts + at, sub(get(b + at), mul(get(x + at), momentum)));
      put(x + at, atLeast(get(product + at), get(bounds + at)));
    }
  }
}
