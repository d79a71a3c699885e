import * as tf from '@tensorflow/tfjs-core';
import { termsOf, type Objective } from '../objective/objective.js';
import type { LossFunction } from '../objective/losses/index.js';
import { scalar } from './constant-tensors.js';
import { TINY } from './constants.js';
import { atLeast, capped, power, sumLines, times } from './ops.js';
import { untaped } from './tape.js';

/** A component with a smaller sum counts as empty. */
export const MIN_SIZE = 1e-15;

/**
 * Samples and components brought to a sum of 1 each. Every floor is then relative to a sample's
 * own size, and no sample depends on another.
 */
export interface Shares {
  /** samples × features */
  values: tf.Tensor2D;
  /** features × rank */
  parts: tf.Tensor2D;
  /** The sum that each sample had, as a column. It has no gradient, as it cancels out. */
  totals: tf.Tensor2D;
  /** The sum that each component had. */
  sizes: tf.Tensor1D;
  /** 1 / `sizes`, and 0 for an empty component. */
  perSize: tf.Tensor1D;
  loss: LossFunction;
  /** The constant part of s. It is 1 for an empty component, which keeps its code at the floor. */
  pos: tf.Tensor;
  /** The quadratic term, if any. Like `pos`, it is for all samples (rank) or each (samples × rank). */
  quadratic?: tf.Tensor;
}

/**
 * Negative values count as 0, and so do the features whose share of every component is `least` or
 * less, if that is given.
 */
export function toShares(
  samples: tf.Tensor2D,
  dictionary: tf.Tensor2D,
  objective: Objective,
  least?: number,
): Shares {
  const [{ loss }, penalty] = [objective, termsOf(objective, 'H')];
  const tensors = tf.tidy(() => {
    const sizes = sumLines(dictionary);
    const perSize = inverse<tf.Tensor1D>(sizes, MIN_SIZE);
    const parts = tf.mul<tf.Tensor2D>(dictionary, perSize);
    const positive = tf.relu(samples);
    const counted = least ? tf.mul(positive, exceeds(tf.max(parts, 1), least)) : positive;
    const totals = untaped(() => tf.sum<tf.Tensor2D>(counted, 1, true));
    const values = tf.mul<tf.Tensor2D>(counted, inverse(totals));
    // A sample's divergence is its total^β times that of its shares, and a penalty is not.
    const inShares = (term: tf.Tensor, degree: number) =>
      degree === loss.degree
        ? term
        : capped(tf.mul(term, capped(power(atLeast(totals, TINY), degree - loss.degree))));
    const linear = times(perSize, penalty.linear);
    const sums = loss.usesKlKernels
      ? scalar(1)
      : atLeast(tf.sub(scalar(1), exceeds(perSize, 0)), TINY);
    const pos = tf.add(penalty.linear ? inShares(linear, 1) : linear, sums);
    const quadratic = penalty.quadratic
      ? inShares(capped(times(tf.square(perSize), penalty.quadratic)), 2)
      : undefined;
    return { values, parts, totals, sizes, perSize, pos, quadratic };
  });
  return { ...tensors, loss };
}

/** From codes of the shares to codes of the samples. */
export function fromShares({ totals, perSize }: Shares, own: tf.Tensor2D): tf.Tensor2D {
  return tf.mul(tf.mul(own, totals), perSize);
}

/** 1/x, and 0 where x is at most `least`. */
export function inverse<T extends tf.Tensor>(x: tf.Tensor, least = TINY): T {
  return tf.div(exceeds(x, least), atLeast(x, least));
}

/** 1 where x is above `least`, or else 0. `step` uploads on CUDA, and wasm's `sign` loses tiny x. */
export function exceeds(x: tf.Tensor, least: number): tf.Tensor {
  return untaped(() => tf.cast(tf.greater(x, scalar(least)), 'float32'));
}
