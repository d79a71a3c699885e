import * as tf from '@tensorflow/tfjs-core';
import type { AnyData } from '../analysis/filter.js';
import { runFit } from '../fit/factorize.js';
import type { Factorization, FactorizeOptions, Factors, StopReason } from '../fit/types.js';
import type { DenseMatrix } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import type { Pair } from '../engines/engine.js';
import type { Settings } from './options.js';

/** A finished fit, in host memory. */
export type HostFit = Omit<Factorization, 'W' | 'H' | 'dispose'> & Pair<DenseMatrix>;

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
  { V, weights }: AnyData,
  { rank, loss, missing, kernels, threads, onFallback }: Settings,
  options: Partial<FactorizeOptions>,
): Promise<Solution> {
  const shared = { rank, loss, missing, kernels, threads, weights, onWarning() {} };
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
