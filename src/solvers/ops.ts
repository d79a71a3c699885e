import * as tf from '@tensorflow/tfjs-core';
import { constant, scalar } from './constant-tensors.js';
import { MAX_CURVATURE, TINY } from './constants.js';
import { isTaping, untaped } from './tape.js';
import { roundUp } from '../util/numbers.js';

const RUN = 256;

/** WebGPU refuses to transpose or multiply matrices with a side some times longer than this. */
const LONGEST_SIDE = 2 ** 18;

export function atLeast<T extends tf.Tensor>(x: T, floor: number): T {
  return tf.maximum<T>(x, scalar(floor));
}

export function capped<T extends tf.Tensor>(x: T, most = MAX_CURVATURE): T {
  return tf.minimum<T>(x, scalar(most));
}

export function times<T extends tf.Tensor>(x: T, factor: number): T {
  return tf.mul<T>(x, scalar(factor));
}

/** x^p for non-negative x, which must be positive unless p is. */
export function power<T extends tf.Tensor>(x: T, p: number): T {
  if (p === 1) return x;
  if (p === 0) return tf.onesLike(x);
  if (p === 0.5) return tf.sqrt(x);
  return p === -1 ? tf.div(scalar(1), x) : tf.pow(x, scalar(p));
}

/** `value` times the identity matrix. */
export function diagonal(size: number, value: number): tf.Tensor2D {
  return constant(`diagonal ${size} ${value}`, () => tf.mul<tf.Tensor2D>(tf.eye(size), value));
}

/** a/b for non-negative b. The floor comes first: backends disagree on division by zero. */
export function divide<T extends tf.Tensor>(a: tf.Tensor | number, b: tf.Tensor): T {
  const floored = atLeast(b, TINY);
  if (!isTaping()) return tf.div(a, floored);
  // The gradient of a quotient squares its denominator, so that is first brought to 1.
  const size = untaped(() => tf.clone(floored));
  return tf.div(tf.div(a, size), tf.div(floored, size));
}

/** The lines of the largest tensor that `sumLines` makes. */
export const paddedLines = (lines: number) => (lines <= RUN ? lines : roundUp(lines, RUN));

/** The sum of each column, taken in short runs so that float32 rounding does not pile up. */
export function sumLines(x: tf.Tensor2D): tf.Tensor1D {
  const [lines, width] = x.shape;
  if (lines <= RUN) return tf.sum(x, 0);
  const runs = Math.ceil(lines / RUN);
  // `tf.pad` would upload its zero.
  const lacking = [runs * RUN - lines, width];
  const zeros = () => constant(`zeros ${lacking}`, () => tf.zeros(lacking));
  const padded = lacking[0] ? tf.concat([x, zeros()]) : x;
  return sumLines(tf.sum(tf.reshape(padded, [runs, RUN, width]), 1));
}

/** The dot product of each line, as a column. */
export function dotLines(a: tf.Tensor, b: tf.Tensor): tf.Tensor2D {
  return tf.sum(tf.mul(a, b), 1, true);
}

/** `tf.transpose`, for sides of any length. */
export function transpose(x: tf.Tensor2D): tf.Tensor2D {
  if (Math.max(...x.shape) <= LONGEST_SIDE) return tf.transpose(x);
  return tf.squeeze(tf.transpose(tf.expandDims(x, 0), [0, 2, 1]), [0]);
}

/** `tf.matMul`, for sides of any length. */
export function multiply(a: tf.Tensor2D, b: tf.Tensor2D): tf.Tensor2D {
  const [[rows, inner], columns] = [a.shape, b.shape[1]];
  if (Math.max(rows, inner, columns) <= LONGEST_SIDE) return tf.matMul(a, b);
  const halves = (x: tf.Tensor2D, axis: number) =>
    tf.split<tf.Tensor2D>(x, [x.shape[axis] >> 1, -1], axis);
  return tf.tidy(() => {
    if (rows > LONGEST_SIDE) return tf.concat(halves(a, 0).map((half) => multiply(half, b)));
    if (columns > LONGEST_SIDE) {
      return tf.concat(
        halves(b, 1).map((half) => multiply(a, half)),
        1,
      );
    }
    const [left, right] = [halves(a, 1), halves(b, 0)];
    return tf.add(multiply(left[0], right[0]), multiply(left[1], right[1]));
  });
}

/** `x`, ready to broadcast against `like`. On wasm only arithmetic broadcasts at speed. */
export function spread(x: tf.Tensor, like: tf.Tensor): tf.Tensor {
  return tf.getBackend() === 'wasm' ? tf.add(tf.zerosLike(like), x) : x;
}
