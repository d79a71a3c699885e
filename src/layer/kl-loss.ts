import * as tf from '@tensorflow/tfjs';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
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
  return sumOverEntries('klLoss', yTrue, yPred, (v, z, floor) => {
    const logRatio = tf.sub(tf.log(tf.add(v, floor)), tf.log(tf.add(z, floor)));
    return tf.add(tf.mul(v, logRatio), tf.sub(z, v));
  });
}

/** Sums `cost` over the last axis. Its `floor` is faint beside each sample. */
export function sumOverEntries(
  name: string,
  yTrue: tf.Tensor,
  yPred: tf.Tensor,
  cost: (v: tf.Tensor, z: tf.Tensor, floor: tf.Tensor) => tf.Tensor,
): tf.Tensor {
  tf.util.assertShapesMatch(yTrue.shape, yPred.shape, `${name}:`);
  warnOfHalfFloats(name);
  return tf.tidy(() => {
    const v = tf.relu(tf.cast(yTrue, 'float32'));
    // Unlike relu, this has a gradient at 0, where a prediction most needs one.
    const z = tf.maximum(tf.cast(yPred, 'float32'), 0);
    const floor = tf.add(tf.mul(tf.sum(v, -1, true), MIN_SHARE), TINY);
    return tf.sum(cost(v, z, floor), -1);
  });
}
