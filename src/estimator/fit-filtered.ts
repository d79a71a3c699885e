import { dropsAny, renumber, withFilter, type AnyData } from '../analysis/filter.js';
import type { Known } from '../fit/known.js';
import { selectLines, spreadLines } from '../matrix/storage.js';
import type { DenseMatrix } from '../matrix/types.js';
import { mapPreparation } from '../model/preparation.js';
import { warnTo } from '../util/warn.js';
import { fitSamples } from './fit-samples.js';
import type { Fitted } from './fitted.js';
import { Journal } from './journal.js';
import type { Settings } from './options.js';
import { checkBatchCount } from './prepare/batches.js';
import { withPrepared } from './prepare/prepared.js';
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
  const { batch: labels, signal } = options;
  checkBatchCount(labels, all.V.shape[1]);
  const fit = async (samples: AnyData, start: Known | undefined, own: Settings, batch = labels) => {
    const journal = await Journal.open(options.checkpoint, 'fit', own, start);
    const W = own.fixedComponents.length === own.rank ? start?.dictionary : undefined;
    return withPrepared(samples, { ...own, W, batch, signal, warn: warnTo(own) }, (prepared) => {
      // Factors whose learning was cut short are not those that a later run would go on with.
      const isSound = !(batch && signal?.aborted);
      return fitSamples(prepared, start, own, options, isSound ? journal : undefined);
    });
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
      labels && kept[1].map((sample) => labels[sample]),
    );
    const spread = (matrix: DenseMatrix) => spreadLines(matrix, 0, features, all.V.shape[0]);
    const preparation = mapPreparation(fitted.preparation, spread);
    return { ...fitted, dictionary: spread(fitted.dictionary), preparation };
  });
}

/** Refuses what needs all the data at once. */
export function checkStreamable(method: string, settings: Settings, fitted?: Fitted): void {
  const { filter, scale, pure } = settings;
  const step = [
    dropsAny(filter) && 'apply a filter',
    scale !== 'none' && `apply the scale '${scale}'`,
    fitted?.preparation && 'correct batches',
    pure && 'find pure samples',
  ].find(Boolean);
  if (step)
    throw new TypeError(`${method} cannot ${step}, which needs all the data at once. Use fit.`);
}
