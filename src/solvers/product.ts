import * as tf from '@tensorflow/tfjs-core';
import { multiply, transpose } from './ops.js';
import { isTaping } from './tape.js';

/** `multiply`, for use under a gradient: TF.js's own uses transpose flags, which are slow on wasm. */
export function product(a: tf.Tensor2D, b: tf.Tensor2D): tf.Tensor2D {
  if (tf.getBackend() !== 'wasm' || !isTaping()) return multiply(a, b);
  return tf.customGrad((_a, _b, save) => {
    (save as tf.GradSaveFunc)([a, b]);
    return {
      value: multiply(a, b),
      gradFunc(dy: tf.Tensor2D, saved: tf.Tensor[]) {
        const [left, right] = saved as tf.Tensor2D[];
        return [multiply(dy, transpose(right)), multiply(transpose(left), dy)];
      },
    };
  })(a, b);
}

/** `product` of each pair of matrices in two batches. */
export function products(a: tf.Tensor3D, b: tf.Tensor3D): tf.Tensor3D {
  // wasm is fast only on one matrix at a time.
  if (tf.getBackend() !== 'wasm') return tf.matMul(a, b);
  return tf.tidy(() => {
    // The gradient of `unstack` fails on a batch of one.
    const matrices = (x: tf.Tensor) => (x.shape[0] > 1 ? tf.unstack(x) : [tf.squeeze(x, [0])]);
    const [left, right] = [matrices(a), matrices(b)] as tf.Tensor2D[][];
    return tf.stack(left.map((matrix, k) => product(matrix, right[k]))) as tf.Tensor3D;
  });
}
