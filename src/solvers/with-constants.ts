import * as tf from '@tensorflow/tfjs-core';
import { Constants } from './constant-tensors.js';

/** `tf.tidy` for one call of an op, in which each constant is uploaded once, or is in `lasting`. */
export function tidyWithConstants<T extends tf.TensorContainer>(
  work: () => T,
  lasting?: Constants,
): T {
  const constants = lasting ?? new Constants();
  try {
    return tf.tidy(() => constants.run(work));
  } finally {
    if (!lasting) constants.dispose();
  }
}
