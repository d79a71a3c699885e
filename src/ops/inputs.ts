import * as tf from '@tensorflow/tfjs-core';
import { show } from '../util/show.js';

export function checkTensors(inputs: Record<string, unknown>): void {
  for (const [name, input] of Object.entries(inputs)) {
    if (!(input instanceof tf.Tensor)) {
      throw new TypeError(`${name} must be a tensor; got ${show(input)}.`);
    }
    if (input.dtype === 'string' || input.dtype === 'complex64') {
      throw new TypeError(`${name} must hold real numbers; got a ${input.dtype} tensor.`);
    }
  }
}

/** As `tf.cast`, which on some backends copies a tensor that is float32 already. */
export const asFloats = <T extends tf.Tensor>(x: T): T =>
  x.dtype === 'float32' ? x : tf.cast(x, 'float32');

export const positive = <T extends tf.Tensor>(x: T): T => tf.relu(asFloats(x));
