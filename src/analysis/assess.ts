import { dispersionOf } from '../fit/dispersion.js';
import { runFit } from '../fit/factorize.js';
import { asPlanned } from '../fit/loss-data.js';
import type { FactorizeOptions } from '../fit/types.js';
import { withUnseenMissing } from '../fit/unseen.js';
import { transposeDense } from '../matrix/dense.js';
import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix, HostMatrix } from '../matrix/types.js';
import { lossOf } from '../objective/losses/index.js';
import { lacksDispersion, objectiveOf } from '../objective/objective.js';
import type { Filter } from '../options/table.js';
import type { Warn } from '../util/warn.js';
import { withinReach, type AnyData } from './filter.js';
import { devianceExplained, type SampleQuality } from './quality.js';
import { measureBlocks } from './by-blocks.js';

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
  'loss' | 'dispersion' | 'kernels' | 'threads' | 'signal'
> {
  filter?: Filter;
  onFallback?: Warn;
}

/** How well the factors describe the data, on the features that W has. */
export async function assess(
  { V: given, weights }: AnyData,
  factors: Pair<DenseMatrix>,
  stated: AssessOptions,
): Promise<Assessment> {
  const options = lacksDispersion(objectiveOf(stated))
    ? {
        ...stated,
        dispersion: dispersionOf(
          { V: asPlanned(given, lossOf(stated.loss)) as HostMatrix, weights },
          factors,
          () => true,
        ),
      }
    : stated;
  const loss = lossOf(options.loss, options.dispersion);
  let V = await withinReach(asPlanned(given, loss, { weights }), factors.W, { ...options, loss });
  // The features and samples that were left out stand as zeros, which such a loss would count.
  if (loss.stressesSmallValues) {
    V = withUnseenMissing(V as HostMatrix, factors.W, 'W');
    V = withUnseenMissing(V, transposeDense(factors.H), 'H');
  }
  const measured = await measureBlocks({ V, weights }, factors, loss);
  const baseline = measured.baseline ?? (await fitBaseline({ V, weights }, options));
  return {
    cost: measured.cost,
    devianceExplained: devianceExplained(measured, baseline),
    quality: measured.samples,
  };
}

async function fitBaseline({ V, weights }: AnyData, options: AssessOptions): Promise<number> {
  const { loss, dispersion, kernels, threads, signal, onFallback } = options;
  const chosen = {
    rank: 1,
    solver: dispersion ? 'coupled' : 'mu',
    tolerance: 1e-7,
    maxIterations: 200,
    missing: 'nan',
  } as const;
  const given = { loss, dispersion, weights, kernels, threads, signal, onWarning() {} };
  const { cost, dispose } = await runFit(V, { ...chosen, ...given }, { onFallback });
  dispose();
  return cost;
}
