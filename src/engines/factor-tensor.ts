import * as tf from '@tensorflow/tfjs-core';
import { transposeDense } from '../matrix/dense.js';
import type { Side } from '../matrix/sides.js';
import { scaleColumns } from '../util/numbers.js';

/** An engine's `tensor`, from a copy of its lines in host memory. */
export function factorTensor(side: Side, lines: Float32Array, scales: Float64Array): tf.Tensor2D {
  const values = scaleColumns(lines.slice(), scales);
  const matrix = { shape: [values.length / scales.length, scales.length] as const, values };
  const { shape, values: turned } = side === 'W' ? matrix : transposeDense(matrix);
  return tf.tensor2d(turned, [...shape]);
}
