import * as tf from '@tensorflow/tfjs-core';
import { toHostDense } from '../matrix/input.js';
import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix } from '../matrix/types.js';
import type { Factors } from './types.js';

/** Moves factors to host memory, and frees their tensors. */
export async function takeFactors({ W, H }: Factors): Promise<Pair<DenseMatrix>> {
  try {
    return { W: await toHostDense('W', W), H: await toHostDense('H', H) };
  } finally {
    tf.dispose([W, H]);
  }
}
