import { INNER_MOMENTUM, INNER_STEPS } from '../../../solvers/constants';
import { ROW } from './records';
import { drive, lowest, MOST_MOVING, moving, biases } from './scratch';
import { add, all, atLeast, get, mul, mulAdd, put, sub } from './simd';
import { own } from './task';

// The inner steps of one line, on a copy of just the entries that move. See ./inner-steps.ts.

const LIST: usize = MOST_MOVING * 4;

/** About how long `iterateLine` takes with `count` moving entries. */
export function lineCycles(count: usize, rank: usize): usize {
  const strips = (count + 15) / 16;
  return 3 * rank + count * count + INNER_STEPS * strips * (20 + (5 * count) / 2);
}

/** `biases` is the drive with the pinned entries' effect. Only moving entries of `x` change. */
export function iterateLine(x: usize, lane: usize): void {
  const drives = moving;
  const starts = drives + LIST;
  const bounds = starts + LIST;
  let now = bounds + LIST;
  let next = now + LIST;
  const components = next + LIST;
  const matrix = components + 2 * LIST;

  let bytes: usize = 0;
  for (let r: usize = 0, at = lane * 4; r < own.rank; r++, at += ROW) {
    store<usize>(components + bytes, r);
    bytes += select<usize>(0, 4, load<f32>(drive + at) * 0.5 < load<f32>(lowest + at));
  }
  if (!bytes) return;
  const stride = (bytes + 63) & ~63;
  for (let i: usize = 0, to = matrix; i < bytes; i += 4, to += stride) {
    const r = load<usize>(components + i);
    const at = r * ROW + lane * 4;
    store<f32>(now + i, load<f32>(drive + at) * 0.5);
    store<f32>(drives + i, load<f32>(biases + at));
    store<f32>(starts + i, load<f32>(biases + at));
    store<f32>(bounds + i, load<f32>(lowest + at));
    const row = own.transition + r * own.width * 4;
    for (let j: usize = 0; j < bytes; j += 4) {
      store<f32>(to + j, load<f32>(row + load<usize>(components + j) * 4));
    }
  }

  const momentum = all(INNER_MOMENTUM);
  for (let step = 1; step < INNER_STEPS; step++) {
    for (let strip: usize = 0; strip < bytes; strip += 64) {
      let a = all(0);
      let b = a;
      let c = a;
      let d = a;
      for (let k: usize = 0, row = matrix + strip; k < bytes; k += 4, row += stride) {
        const value = v128.load32_splat(now + k);
        a = mulAdd(a, value, v128.load(row));
        b = mulAdd(b, value, v128.load(row, 16));
        c = mulAdd(c, value, v128.load(row, 32));
        d = mulAdd(d, value, v128.load(row, 48));
      }
      inline.always(advance(strip, a, now, next, drives, momentum));
      if (strip + 16 < bytes) inline.always(advance(strip + 16, b, now, next, drives, momentum));
      if (strip + 32 < bytes) inline.always(advance(strip + 32, c, now, next, drives, momentum));
      if (strip + 48 < bytes) inline.always(advance(strip + 48, d, now, next, drives, momentum));
    }
    const last = now;
    now = next;
    next = last;
  }
  for (let i: usize = 0; i < bytes; i += 4) {
    store<f32>(x + load<usize>(components + i) * ROW + lane * 4, load<f32>(now + i));
  }
}

function advance(
  at: usize,
  product: v128,
  now: usize,
  next: usize,
  drives: usize,
  momentum: v128,
): void {
  const start = drives + LIST + at;
  put(next + at, atLeast(add(product, get(start)), get(start + LIST)));
  put(start, sub(get(drives + at), mul(get(now + at), momentum)));
}
