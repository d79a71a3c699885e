import type { AnyData } from '../analysis/filter.js';
import { codesByBlocks } from '../analysis/by-blocks.js';
import type { FactorizeOptions } from '../fit/types.js';
import { withoutUnseen } from '../fit/unseen.js';
import { storageOf } from '../matrix/storage.js';
import type { DenseMatrix } from '../matrix/types.js';
import { hasProportionalCodes, objectiveOf, optionsOf } from '../objective/objective.js';
import { scaled } from './dictionary.js';
import type { Settings } from './options.js';
import type { Samples } from './samples.js';
import { solve } from './solve.js';

const ROUGH_ITERATIONS = 5;

/** The options of a fit that finds codes for `dictionary`. */
export function encoding(dictionary: DenseMatrix, settings: Settings) {
  return {
    init: { W: dictionary },
    fixed: { W: true },
    ...optionsOf(settings.objective, 'H'),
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
  if (!hasProportionalCodes(objectiveOf(chosen))) {
    return (await solve({ V, weights }, settings, chosen)).H;
  }
  const totals = storageOf(V).totals(1);
  const shares = storageOf(V).map((value, _feature, sample) => value / (totals[sample] || 1));
  return scaled((await solve({ V: shares, weights }, settings, chosen)).H, totals);
}

/** Codes that are close enough to the best for the dictionary to be updated from them. */
export function encodeRoughly(
  { V, weights }: AnyData,
  dictionary: DenseMatrix,
  settings: Settings,
) {
  return codesByBlocks(V, dictionary.shape[1], async (block) => {
    const seen = { V: await withoutUnseen(block, dictionary), weights };
    return encodeEvenly(seen, dictionary, settings, { maxIterations: ROUGH_ITERATIONS });
  });
}
