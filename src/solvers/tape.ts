import * as tf from '@tensorflow/tfjs-core';

/** Whether the ops that run now are being recorded for a gradient. */
export const isTaping = (): boolean => tf.engine().isTapeOn();

/** As `tf.tidy`, but gradients take the new tensor as a constant, and keep nothing of its making. */
export function untaped<T extends tf.Tensor>(make: () => T): T {
  if (!isTaping()) return tf.tidy(make);
  return tf.customGrad(() => ({ value: make(), gradFunc: () => [] }))();
}
