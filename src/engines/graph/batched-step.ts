import * as tf from '@tensorflow/tfjs-core';
import { kl } from '../../objective/losses/kl.js';
import { scalar } from '../../solvers/constant-tensors.js';
import { MIN_SHARE } from '../../solvers/constants.js';
import { halfStep, type Method } from '../../solvers/half-step.js';
import { times } from '../../solvers/ops.js';
import { products } from '../../solvers/product.js';
import { exceeds, inverse } from '../../solvers/shares.js';
import { untaped } from '../../solvers/tape.js';
import { passesOverBlock } from '../codes/graph.js';

/** Transposes each matrix of a batch. */
export const flip = (x: tf.Tensor3D): tf.Tensor3D => tf.transpose(x, [0, 2, 1]);

/**
 * A differentiable half-step of DNA or MU on each matrix of a batch: `values` is batch × lines ×
 * entries, `own` batch × lines × rank and `other` batch × entries × rank.
 *
 * To the half-step, the lines of all the matrices are one list. Lines and components are brought
 * to a sum of 1, which cancels out, so that the gradient stays within float32 at any scale.
 */
export function batchedHalfStep(
  values: tf.Tensor3D,
  own: tf.Tensor3D,
  other: tf.Tensor3D,
  penalty: number,
  method: Method,
): tf.Tensor3D {
  return tf.tidy(() => {
    const [batch, length, rank] = own.shape;
    const list = (x: tf.Tensor) => tf.reshape<tf.Rank.R2>(x, [batch * length, -1]);
    const unlist = (x: tf.Tensor) => tf.reshape<tf.Rank.R3>(x, [batch, length, -1]);
    const totals = untaped(() => tf.sum(values, 2, true));
    const sizes = untaped(() => tf.sum(other, 1, true));
    const [perTotal, perSize] = [inverse(totals), inverse(sizes)];
    const parts = tf.mul<tf.Tensor3D>(other, perSize);
    const [transposed, squares] = [flip(parts), tf.square(parts)];
    const passes = passesOverBlock({
      values: list(tf.mul(values, perTotal)),
      // The faint background keeps the model's square, which the gradient takes, above 0.
      model: (lines) => tf.add(list(products(unlist(lines), transposed)), scalar(MIN_SHARE)),
      combine: (weights, squared) => list(products(unlist(weights), squared ? squares : parts)),
    });
    // An empty component has no sum to divide by, and any penalty keeps it at zero.
    const penalties = tf.add(times(perSize, penalty), tf.sub(scalar(1), exceeds(perSize, 0)));
    const pos = list(tf.add(tf.zerosLike(totals), tf.add(tf.sum(parts, 1, true), penalties)));
    const lineSums = list(tf.onesLike(totals));
    const lines = {
      passes,
      loss: kl,
      lineSums,
      linear: tf.zerosLike(tf.reshape<tf.Rank.R1>(sizes, [-1])),
      given: { pos },
    };
    const start = list(tf.mul(tf.mul(own, sizes), perTotal));
    const { factor } = halfStep(lines, start, tf.reshape(parts, [-1, rank]), method);
    return tf.mul(tf.mul(unlist(factor), totals), perSize);
  });
}
