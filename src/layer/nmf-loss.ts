import * as tf from '@tensorflow/tfjs';
import { betaOf, LOSS_CHECK, type Loss } from '../fit/loss.js';
import { divergence } from '../solvers/divergence.js';
import { power, times } from '../solvers/ops.js';
import { checkOptions } from '../util/option-checks.js';
import { klLoss, sumOverEntries } from './kl-loss.js';

/**
 * The function for `compile` that sums a loss of `factorize` over the last axis. Negative values
 * count as 0, and the loss stays finite at zeros.
 *
 * ```js
 * model.compile({ optimizer: 'adam', loss: nmfLoss('itakura-saito') });
 * ```
 */
export function nmfLoss(loss: Loss): (yTrue: tf.Tensor, yPred: tf.Tensor) => tf.Tensor {
  checkOptions({ loss }, { loss: LOSS_CHECK }, ['loss']);
  const beta = betaOf(loss);
  if (beta === 1) return klLoss;
  return (yTrue, yPred) =>
    sumOverEntries('nmfLoss', yTrue, yPred, (v, z, floor) =>
      withGradient(tf.add(v, floor), tf.add(z, floor), beta),
    );
}

/** TF.js's own gradient of the quotient v/z would square z, which underflows. */
function withGradient(v: tf.Tensor, z: tf.Tensor, beta: number): tf.Tensor {
  return tf.customGrad((_v, _z, save) => {
    (save as tf.GradSaveFunc)([v, z]);
    return {
      value: divergence(v, z, beta),
      gradFunc(dy: tf.Tensor, [v, z]: tf.Tensor[]) {
        const slope = power(z, beta - 1);
        const toV = times(tf.sub(power(v, beta - 1), slope), 1 / (beta - 1));
        const toZ = tf.mul(slope, tf.div(tf.sub(z, v), z));
        return [tf.mul(dy, toV), tf.mul(dy, toZ)];
      },
    };
  })(v, z);
}
