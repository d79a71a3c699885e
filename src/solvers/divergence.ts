import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import { TINY } from './constants.js';
import { atLeast, power, times } from './ops.js';
import { exceeds } from './shares.js';

/**
 * The β-divergence d(v | z) of each entry, for positive z and β ≠ 1. It is z^β · d(v/z | 1), in
 * forms that keep their digits near v = z, and each near its own pole, β = 0 or 1.
 */
export function divergence(v: tf.Tensor, z: tf.Tensor, beta: number): tf.Tensor {
  return tf.tidy(() => {
    if (beta === 2) return times(tf.squaredDifference(v, z), 0.5);
    const q = tf.div(v, z);
    const excess = tf.sub(q, scalar(1));
    const log = tf.tidy(() => tf.log(atLeast(q, TINY)));
    if (beta === 0) return tf.sub(excess, log);
    if (beta >= 0.5) {
      const bracket = tf.tidy(() => tf.sub(tf.mul(v, boxCox(log, beta - 1)), tf.mul(z, excess)));
      return tf.mul(times(bracket, 1 / beta), power(z, beta - 1));
    }
    // At a small β, the floor's power is far from 0.
    const bracket = tf.tidy(() => {
      const present = exceeds(q, 0);
      const absent = times(tf.sub(present, scalar(1)), 1 / beta);
      return tf.sub(tf.add(tf.mul(boxCox(log, beta), present), absent), excess);
    });
    return tf.mul(times(bracket, 1 / (beta - 1)), power(z, beta));
  });
}

/** (q^p − 1) / p, from log q. */
function boxCox(log: tf.Tensor, p: number): tf.Tensor {
  return tf.tidy(() => times(expm1(times(log, p)), 1 / p));
}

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
