import * as tf from '@tensorflow/tfjs';
import { warnOfHalfFloats } from '../graph/half-floats.js';
import { MIN_SHARE, TINY } from '../solvers/constants.js';

/**
 * Σ[v log(v/z) − v + z] over the last axis, for `compile`. Unlike TF.js's
 * `kullbackLeiblerDivergence`, it does not clip to 1, so it suits counts and intensities.
 * Negative values count as 0, and the loss stays finite where z is 0.
 *
 * ```js
 * model.compile({ optimizer: 'adam', loss: klLoss });
 * ```
 */
export function klLoss(yTrue: tf.Tensor, yPred: tf.Tensor): tf.Tensor {
  tf.util.assertShapesMatch(yTrue.shape, yPred.shape, 'klLoss:');
  warnOfHalfFloats('klLoss');
  return tf.tidy(() => {
    const v = tf.relu(tf.cast(yTrue, 'float32'));
    // Unlike relu, this has a gradient at 0, where a prediction most needs one.
    const z = tf.maximum(tf.cast(yPred, 'float32'), 0);
    const floor = tf.add(tf.mul(tf.sum(v, -1, true), MIN_SHARE), TINY);
    const logRatio = tf.sub(tf.log(tf.add(v, floor)), tf.log(tf.add(z, floor)));
    return tf.sum(tf.add(tf.mul(v, logRatio), tf.sub(z, v)), -1);
  });
}
