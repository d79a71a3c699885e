import { dropsAny } from '../../../analysis/filter.js';
import type { FactorizeOptions } from '../../../fit/types.js';
import { spreadLines } from '../../../matrix/storage.js';
import type { DenseMatrix } from '../../../matrix/types.js';
import type { SavedModel } from '../../../model/format.js';
import { mapPreparation } from '../../../model/preparation.js';
import { optionsIn } from '../../../options/select.js';
import type { Dataset } from '../shared/dataset.js';
import { filterOf } from '../shared/analysis-flags.js';
import { matchColumns } from '../shared/matches.js';
import { rounded, type Results } from '../shared/results.js';
import type { FitFlags } from './flags.js';

/** The rows of components.csv. */
export function componentRows(
  { componentNames, sizes, matches, stability }: Results,
  fixed: number[],
) {
  const { headings, cells } = matchColumns(matches);
  const rows = componentNames.map((name, r) => [
    name,
    rounded(sizes[r]),
    fixed.includes(r) ? 'fixed' : 'learned',
    ...cells(r),
    ...(stability ? [rounded(stability[r])] : []),
  ]);
  return [['', 'size', 'origin', ...headings, ...(stability ? ['stability'] : [])], ...rows];
}

/** The features that a filter left out are rows of zeros, so the model suits unfiltered data. */
export function modelOf(
  { input, kept }: Dataset,
  { W, history, stopReason, componentNames, preparation, dispersion, stability }: Results,
  options: FactorizeOptions,
  flags: FitFlags,
): SavedModel {
  const { init, fixed } = options;
  const spread = (matrix: DenseMatrix) => spreadLines(matrix, 0, kept[0], input.matrix.shape[0]);
  return {
    dictionary: spread(W),
    preparation: mapPreparation(
      preparation && { ...preparation, batchColumn: flags.batch },
      spread,
    ),
    options: {
      ...options,
      ...optionsIn('prepare', flags),
      init: typeof init === 'string' ? init : undefined,
      fixedComponents: Array.isArray(fixed?.W) && fixed.W.length > 0 ? fixed.W : undefined,
      filter: dropsAny(flags) ? filterOf(flags) : undefined,
      prune: flags.prune,
      consensus: flags.consensus,
      dispersion,
    },
    stability,
    history,
    stopReason,
    featureNames: input.rowNames,
    componentNames,
    recipe: input.recipe,
  };
}
