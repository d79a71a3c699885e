import type { AnyData } from '../analysis/filter.js';
import { runFit } from '../fit/factorize.js';
import { takeFactors } from '../fit/host-factors.js';
import type { Factorization, FactorizeOptions } from '../fit/types.js';
import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix } from '../matrix/types.js';
import type { Settings } from './options.js';

/** A finished fit, in host memory. */
export type HostFit = Omit<Factorization, 'W' | 'H' | 'dispose'> &
  Pair<DenseMatrix> & {
    /** For each component of a consensus, the share of the starts that found it. */
    stability?: number[];
  };

/**
 * `factorize` on the estimator's data and kernels, with the result in host memory. Unless the
 * options have an `onWarning`, it warns of fallbacks only.
 */
export async function solve(
  { V, weights }: AnyData,
  { rank, loss, dispersion, missing, kernels, threads, onFallback }: Settings,
  options: Partial<FactorizeOptions>,
  extras?: Parameters<typeof runFit>[2],
): Promise<HostFit> {
  const shared = { rank, loss, dispersion, missing, kernels, threads, weights, onWarning() {} };
  return fitOnHost(V, { ...shared, ...options }, { onFallback, ...extras });
}

/** `runFit`, with the result in host memory. */
export async function fitOnHost(...args: Parameters<typeof runFit>): Promise<HostFit> {
  const result = await runFit(...args);
  return { ...result, ...(await takeFactors(result)) };
}
