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
  ...{ power, expm1, tidy: tf.tidy },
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
