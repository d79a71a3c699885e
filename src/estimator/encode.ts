import { sampleTotals, type AnyData } from '../analysis/filter.js';
import { codesByRuns } from '../analysis/stored.js';
import { betaOf } from '../fit/loss.js';
import type { FactorizeOptions } from '../fit/types.js';
import { withoutUnseen } from '../fit/unseen.js';
import type { DenseMatrix } from '../matrix/dense.js';
import { scaled } from './dictionary.js';
import type { Settings } from './options.js';
import { mapEntries, type Samples } from './samples.js';
import { solve } from './solve.js';

const ROUGH_ITERATIONS = 5;

/** The options of a fit that finds codes for `dictionary`. */
export function encoding(dictionary: DenseMatrix, settings: Settings) {
  return {
    init: { W: dictionary },
    fixed: { W: true },
    loss: settings.loss,
    l1H: settings.l1H,
    l2H: settings.l2H,
    maxIterations: settings.transformIterations,
    tolerance: settings.transformTolerance,
  };
}

/**
 * A code is proportional to its sample, so each is solved at a sum of 1. A faint sample then
 * counts as much in the stopping rule as the strong ones in its batch. That holds only if the
 * penalty grows with a sample as the loss does; otherwise they are solved as they are.
 */
export async function encodeEvenly(
  { V, weights }: Samples,
  dictionary: DenseMatrix,
  settings: Settings,
  options: Partial<FactorizeOptions>,
): Promise<DenseMatrix> {
  const chosen = { ...encoding(dictionary, settings), ...options };
  const beta = betaOf(chosen.loss);
  if ((chosen.l1H && beta !== 1) || (chosen.l2H && beta !== 2)) {
    return (await solve({ V, weights }, settings, chosen)).H;
  }
  const totals = sampleTotals(V);
  const shares = mapEntries(V, (value, _feature, sample) => value / (totals[sample] || 1));
  return scaled((await solve({ V: shares, weights }, settings, chosen)).H, totals);
}

/** Codes that are close enough to the best for the dictionary to be updated from them. */
export function encodeRoughly(
  { V, weights }: AnyData,
  dictionary: DenseMatrix,
  settings: Settings,
) {
  return codesByRuns(V, dictionary.shape[1], (run) => {
    const seen = { V: withoutUnseen(run, dictionary), weights };
    return encodeEvenly(seen, dictionary, settings, { maxIterations: ROUGH_ITERATIONS });
  });
}
