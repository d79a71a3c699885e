import * as tf from '@tensorflow/tfjs';
import type { Loss, LossFunction } from '../objective/losses/index.js';
import { resolveObjective } from '../objective/plan.js';
import { OPTION_CHECKS } from '../options/select.js';
import { entryLosses } from '../solvers/entrywise.js';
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
  checkOptions({ loss }, OPTION_CHECKS, ['loss']);
  const chosen = resolveObjective({ loss, gradient: 'implicit' }).loss;
  if (chosen.usesKlKernels) return klLoss;
  return (yTrue, yPred) =>
    sumOverEntries('nmfLoss', yTrue, yPred, (v, z, floor) =>
      withGradient(tf.add(v, floor), tf.add(z, floor), chosen),
    );
}

/** TF.js's own gradient of the quotient v/z would square z, which underflows. */
function withGradient(v: tf.Tensor, z: tf.Tensor, loss: LossFunction): tf.Tensor {
  const beta = loss.degree;
  return tf.customGrad((_v, _z, save) => {
    (save as tf.GradSaveFunc)([v, z]);
    return {
      value: entryLosses(loss, v, z),
      gradFunc(dy: tf.Tensor, [v, z]: tf.Tensor[]) {
        const slope = power(z, beta - 1);
        const toV = times(tf.sub(power(v, beta - 1), slope), 1 / (beta - 1));
        const toZ = tf.mul(slope, tf.div(tf.sub(z, v), z));
        return [tf.mul(dy, toV), tf.mul(dy, toZ)];
      },
    };
  })(v, z);
}
