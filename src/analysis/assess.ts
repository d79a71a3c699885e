import type { Pair } from '../engines/engine.js';
import { runFit } from '../fit/factorize.js';
import { storedFor } from '../fit/loss-data.js';
import { betaOf, hearsFaint } from '../fit/loss.js';
import type { FactorizeOptions } from '../fit/types.js';
import { withUnseenMissing } from '../fit/unseen.js';
import { transposeDense, type DenseMatrix } from '../matrix/dense.js';
import { isStored } from '../matrix/stored.js';
import type { Filter } from '../model/types.js';
import type { Warn } from '../util/warn.js';
import { anyWithinReach, type AnyData } from './filter.js';
import { devianceExplained, measureFit, type SampleQuality } from './quality.js';
import { measureStored } from './stored.js';

export interface Assessment {
  /** The loss between the data and its reconstruction, without penalties. */
  cost: number;
  /** 1 − cost / the cost of the best rank-1 model. NaN if that model is exact. */
  devianceExplained: number;
  quality: SampleQuality;
}

/** The model's loss and filter, and what the rank-1 fit needs. */
export interface AssessOptions extends Pick<
  FactorizeOptions,
  'loss' | 'kernels' | 'threads' | 'signal'
> {
  filter?: Filter;
  onFallback?: Warn;
}

/** How well the factors describe the data, on the features that W has. */
export async function assess(
  { V: given, weights }: AnyData,
  factors: Pair<DenseMatrix>,
  options: AssessOptions,
): Promise<Assessment> {
  const beta = betaOf(options.loss);
  let V = await anyWithinReach(
    isStored(given) ? given : storedFor(beta, given),
    factors.W,
    options,
  );
  // The features and samples that were left out stand as zeros, which such a loss would count.
  if (hearsFaint({ beta }) && !isStored(V)) {
    V = withUnseenMissing(withUnseenMissing(V, factors.W, 'W'), transposeDense(factors.H), 'H');
  }
  const measured = isStored(V)
    ? await measureStored(V, factors, beta)
    : measureFit(V, factors, weights, beta);
  const baseline = measured.baseline ?? (await fitBaseline({ V, weights }, options));
  return {
    cost: measured.cost,
    devianceExplained: devianceExplained(measured, baseline),
    quality: measured.samples,
  };
}

async function fitBaseline({ V, weights }: AnyData, options: AssessOptions): Promise<number> {
  const { loss, kernels, threads, signal, onFallback } = options;
  const chosen = {
    rank: 1,
    solver: 'mu',
    tolerance: 1e-7,
    maxIterations: 200,
    missing: 'nan',
  } as const;
  const given = { loss, weights, kernels, threads, signal, onWarning() {} };
  const { cost, dispose } = await runFit(V, { ...chosen, ...given }, onFallback);
  dispose();
  return cost;
}
