import * as tf from '@tensorflow/tfjs';
import { runFit } from '../fit/factorize.js';
import type { FactorizeOptions, Factors, StopReason } from '../fit/types.js';
import type { DenseMatrix } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import type { Pair } from '../solvers/engine.js';
import type { Settings } from './options.js';
import type { Samples } from './samples.js';

export interface Solution extends Pair<DenseMatrix> {
  cost: number;
  history: number[];
  stopReason: StopReason;
}

/**
 * `factorize` on the estimator's data and kernels, with the result in host memory. Unless the
 * options have an `onWarning`, it warns of fallbacks only.
 */
export async function solve(
  { V, weights }: Samples,
  { rank, missing, kernels, threads, onFallback }: Settings,
  options: Partial<FactorizeOptions>,
): Promise<Solution> {
  const shared = { rank, missing, kernels, threads, weights, onWarning() {} };
  const result = await runFit(V, { ...shared, ...options }, onFallback);
  const { cost, history, stopReason } = result;
  return { ...(await takeFactors(result)), cost, history, stopReason };
}

/** Moves factors to host memory, and frees their tensors. */
export async function takeFactors({ W, H }: Factors): Promise<Pair<DenseMatrix>> {
  try {
    return { W: await toHostDense('W', W), H: await toHostDense('H', H) };
  } finally {
    tf.dispose([W, H]);
  }
}
