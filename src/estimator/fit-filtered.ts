import { dropsAny, renumber, withFilter, type AnyData } from '../analysis/filter.js';
import type { Known } from '../fit/known.js';
import { selectLines, spreadLines } from '../matrix/storage.js';
import { warnTo } from '../util/warn.js';
import { fitSamples } from './fit-samples.js';
import type { Fitted } from './fitted.js';
import { Journal } from './journal.js';
import type { Settings } from './options.js';
import type { FitOptions } from './types.js';

/**
 * Fits what the filter keeps. The other features become rows of zeros, so the model takes data as
 * wide as it was given, and passes over them.
 */
export async function fitFiltered(
  all: AnyData,
  known: Known | undefined,
  settings: Settings,
  options: FitOptions,
): Promise<Fitted> {
  const { filter = {}, featureNames } = settings;
  const fit = async (samples: AnyData, start: Known | undefined, own: Settings) => {
    const journal = await Journal.open(options.checkpoint, 'fit', own, start);
    return fitSamples(samples, start, own, options, journal);
  };
  if (!dropsAny(filter)) return fit(all, known, settings);
  const warn = warnTo(settings);
  return withFilter(all, filter, warn, async ({ kept, ...samples }) => {
    const [features] = kept;
    const fitted = await fit(
      samples,
      known && { ...known, dictionary: selectLines(known.dictionary, 0, features) },
      // A checkpoint is a model of the features that were kept.
      {
        ...settings,
        featureNames: featureNames && features.map((row) => featureNames[row]),
        filter: undefined,
        recipe: undefined,
        onWarning: undefined,
        onDiagnostic: (diagnostic) => warn(renumber(diagnostic, kept)),
      },
    );
    return { ...fitted, dictionary: spreadLines(fitted.dictionary, 0, features, all.V.shape[0]) };
  });
}

export function refuseFilter(method: string, { filter }: Settings): void {
  if (!dropsAny(filter)) return;
  throw new TypeError(
    `${method} cannot apply a filter, which needs all the data at once. Use fit.`,
  );
}
