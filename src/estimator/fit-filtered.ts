import { dropsAny, renumber, withFilter, type AnyData } from '../analysis/filter.js';
import { withDispersion } from '../fit/factorize.js';
import type { Known } from '../fit/known.js';
import { selectLines, spreadLines } from '../matrix/storage.js';
import type { DenseMatrix } from '../matrix/types.js';
import { mapPreparation } from '../model/preparation.js';
import { lacksDispersion } from '../objective/objective.js';
import { optionsIn } from '../options/select.js';
import { chooseRank } from '../survey/choose-rank.js';
import { warnTo } from '../util/warn.js';
import { findsOwnRank } from './consensus/consensus-fit.js';
import { fitSamples } from './fit-samples.js';
import type { Fitted } from './fitted.js';
import { Journal } from './journal.js';
import { withFound, type Settings } from './options.js';
import { checkBatchCount } from './prepare/batches.js';
import { withPrepared, type Prepared } from './prepare/prepared.js';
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
  const { batch: labels } = options;
  checkBatchCount(labels, all.V.shape[1]);
  const fit = (samples: AnyData, start: Known | undefined, own: Settings, batch = labels) =>
    fitKept(samples, start, own, { ...options, batch });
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

/** Finds the rank and the dispersion if they are open, prepares the data, and fits it. */
async function fitKept(
  data: AnyData,
  known: Known | undefined,
  given: Settings,
  options: FitOptions,
) {
  const { batch, signal, checkpoint } = options;
  const warn = warnTo(given);
  if (checkpoint && given.consensus) throw new TypeError('A consensus cannot use a checkpoint.');
  let settings = known ? { ...given, findsRank: false } : given;
  if (settings.findsRank && !findsOwnRank(settings)) {
    const { rank } = await chooseRank(data, { ...settings, batch, signal }, warn);
    settings = { ...settings, rank, findsRank: false };
  }
  const W = settings.fixedComponents.length === settings.rank ? known?.dictionary : undefined;
  return withPrepared(data, { ...settings, W, batch, signal, warn }, async (prepared) => {
    // A checkpoint is of a fit under one dispersion.
    const own = checkpoint ? await withOwnDispersion(prepared, known, settings, signal) : settings;
    // Factors whose learning was cut short are not those that a later run would go on with.
    const isSound = !(signal?.aborted && (batch || own !== settings));
    const journal = await Journal.open(checkpoint, 'fit', own, known);
    return fitSamples(prepared, known, own, options, isSound ? journal : undefined);
  });
}

async function withOwnDispersion(
  data: Prepared,
  known: Known | undefined,
  settings: Settings,
  signal?: AbortSignal,
) {
  if (!lacksDispersion(settings.objective)) return settings;
  const init = known ? { W: data.toPrepared('W', known.dictionary) } : 'random';
  const fixed = { W: settings.fixedComponents };
  const options = {
    ...optionsIn('factorize', settings),
    init,
    fixed,
    weights: data.weights,
    signal,
  } as const;
  const extras = { components: known?.components, onFallback: settings.onFallback };
  return withFound(settings, {
    dispersion: (await withDispersion(data.V, options, extras)).dispersion,
  });
}

/** Refuses what needs all the data at once. */
export function checkStreamable(method: string, settings: Settings, fitted?: Fitted): void {
  const { filter, scale, pure, findsRank, consensus, objective } = settings;
  const step = [
    dropsAny(filter) && 'apply a filter',
    scale !== 'none' && `apply the scale '${scale}'`,
    fitted?.preparation && 'correct batches',
    pure && 'find pure samples',
    findsRank && 'find the rank',
    consensus && 'find a consensus',
    objective.onShares && 'apply logH',
    objective.loss.takesDispersion && 'fit the negative binomial',
  ].find(Boolean);
  if (step)
    throw new TypeError(`${method} cannot ${step}, which needs all the data at once. Use fit.`);
}
