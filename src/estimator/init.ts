import { alignDictionary } from '../analysis/align.js';
import {
  chosenComponents,
  freeNamesWarning,
  readKnown,
  type KnownComponents,
} from '../analysis/known.js';
import { checkCount, checkRecipeFits } from '../model/checks.js';
import { warnTo } from '../util/warn.js';
import type { Settings } from './options.js';

/** The given components, in the order of the estimator's features, and the names of those. */
export async function readInit(init: KnownComponents, settings: Settings) {
  const known = await readKnown('init', init);
  const { featureNames = known.featureNames, fixedComponents, rank, recipe } = settings;
  let dictionary = known.matrix;
  if (featureNames && known.featureNames) {
    const own = { source: 'featureNames', count: featureNames.length, names: featureNames };
    const mustCover = fixedComponents.length < rank;
    dictionary = alignDictionary(known, own, {
      absent: 'skip',
      mustCover,
      warn: warnTo(settings),
    }).W;
  }
  checkCount('featureNames', featureNames, dictionary.shape[0], 'features');
  checkRecipeFits(recipe, dictionary.shape[0]);
  return { dictionary, featureNames };
}

export function warnOfFreeNames({ init, componentNames, fixedComponents, onFallback }: Settings) {
  if (typeof init === 'string' || !componentNames) return;
  const given = componentNames.slice(0, chosenComponents('init', init).chosen.length);
  const warning = freeNamesWarning(given, fixedComponents, { fix: 'fixed', use: 'init.use' });
  // That channel tells each thing once, however many batches follow.
  if (warning) onFallback(warning);
}
