import { LEAST_CURVE, PAST_BOUND, TINY } from '../../../solvers/constants';
import { multiply } from './multiply';
import { ROW } from './records';
import { biases, drive, held, lowest, model, spare } from './scratch';
import { add, all, atLeast, div, get, mul, mulAdd, put, sub } from './simd';
import { lanes, own, size } from './task';

/** `conjugateGradients` of ../../../solvers/inner-solve.ts, on `x`. `drive` comes negated. */
export function conjugateGradients(x: usize): void {
  const width: usize = own.width;
  const C = own.transition + (own.rank + 1) * width * 4;
  const slope = biases;
  const p = held;
  const image = spare;
  // A row each, with a number for each line.
  const leasts = model;
  const sizes = leasts + ROW;
  const carries = sizes + ROW;
  const tiny = all(TINY);
  const one = all(1);

  multiply(slope, drive, C, width * 4, x, width, own.rank, lanes);
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let square = all(0);
    for (let at = lane; at < size; at += ROW) {
      const lift = v128.and(f32x4.lt(get(slope + at), all(0)), add(tiny, tiny));
      const room = atLeast(sub(get(x + at), get(lowest + at)), lift);
      put(x + at, atLeast(v128.and(room, v128.load32_splat(own.free + (at / ROW) * 4)), tiny));
      put(p + at, all(0));
      square = mulAdd(square, get(drive + at), get(drive + at));
    }
    put(leasts + lane, atLeast(mul(square, all(LEAST_CURVE)), tiny));
    put(carries + lane, all(0));
  }

  for (let step: u32 = 0; step < own.method.conjugateSteps; step++) {
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      let square = all(0);
      for (let at = lane; at < size; at += ROW) {
        const r = v128.and(get(slope + at), f32x4.gt(get(x + at), tiny));
        put(image + at, r);
        square = mulAdd(square, r, r);
      }
      const carried = mul(square, get(carries + lane));
      for (let at = lane; at < size; at += ROW)
        put(p + at, mulAdd(get(image + at), get(p + at), carried));
      put(sizes + lane, square);
    }
    multiply(image, 0, C, width * 4, p, width, own.rank, lanes);
    for (let lane: usize = 0; lane < ROW; lane += 16) {
      let curve = all(0);
      let steepest = curve;
      for (let at = lane; at < size; at += ROW) {
        curve = mulAdd(curve, get(p + at), get(image + at));
        steepest = atLeast(div(get(p + at), get(x + at)), steepest);
      }
      const whole = div(get(sizes + lane), atLeast(curve, get(leasts + lane)));
      const reach = mul(whole, steepest);
      const length = div(whole, atLeast(mul(reach, all(1 / PAST_BOUND)), one));
      for (let at = lane; at < size; at += ROW) {
        put(x + at, atLeast(sub(get(x + at), mul(get(p + at), length)), tiny));
        put(slope + at, sub(get(slope + at), mul(get(image + at), length)));
      }
      const carry = div(one, add(get(sizes + lane), get(leasts + lane)));
      put(carries + lane, v128.andnot(carry, f32x4.gt(reach, one)));
    }
  }
  for (let at: usize = 0; at < size; at += 16) put(x + at, add(get(x + at), get(lowest + at)));
}
