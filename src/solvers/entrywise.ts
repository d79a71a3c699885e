import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction, Ops } from '../objective/losses/types.js';
import { scalar } from './constant-tensors.js';
import { TINY } from './constants.js';
import { atLeast, power, times } from './ops.js';
import { exceeds } from './shares.js';

const binary =
  (op: (a: tf.Tensor, b: tf.Tensor) => tf.Tensor): Ops['add'] =>
  (a, b) =>
    op(a, typeof b === 'number' ? scalar(b) : b);

/** What a loss's formulas run on. */
export const OPS: Ops = {
  add: binary(tf.add),
  sub: binary(tf.sub),
  mul: binary(tf.mul),
  div: binary(tf.div),
  squaredDifference: binary(tf.squaredDifference),
  log: (x) => tf.tidy(() => tf.log(atLeast(x, TINY))),
  isPositive: (x) => exceeds(x, 0),
  ...{ power, expm1, logRatio, tidy: tf.tidy },
};

/** The loss of each entry, for positive z. */
export const entryLosses = (loss: LossFunction, v: tf.Tensor, z: tf.Tensor): tf.Tensor =>
  tf.tidy(() => loss.graph.value(OPS, v, z));

/** On WebGL and WebGPU, `tf.expm1` is exp(x) − 1, which has no digits left near 0. */
function expm1(x: tf.Tensor): tf.Tensor {
  if (!/^web/.test(tf.getBackend())) return tf.expm1(x);
  const series = tf.tidy(() =>
    [5, 4, 3, 2].reduce<tf.Tensor>((inner, k) => {
      const outer = tf.tidy(() => tf.mul(x, tf.add(times(inner, 1 / k), scalar(1))));
      if (inner !== x) inner.dispose();
      return outer;
    }, x),
  );
  const isSmall = tf.tidy(() => tf.less(tf.abs(x), scalar(0.1)));
  return tf.where(isSmall, series, tf.expm1(x));
}

/** Near 0 it is 2 atanh t, as a series. */
function logRatio(a: tf.Tensor, b: tf.Tensor, gap: tf.Tensor): tf.Tensor {
  const { add, mul, div, log } = OPS;
  return tf.tidy(() => {
    const t = div(gap, add(a, b));
    const square = mul(t, t);
    const series = tf.tidy(() => mul(t, add(mul(square, add(mul(square, 0.4), 2 / 3)), 2)));
    return tf.where(tf.less(square, scalar(0.01)), series, log(div(a, b)));
  });
}
