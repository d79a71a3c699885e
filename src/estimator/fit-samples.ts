import type { AnyData } from '../analysis/filter.js';
import { pureComponents } from '../analysis/pure/refine.js';
import type { Known } from '../fit/known.js';
import type { SavedFit } from '../fit/restarts.js';
import type { FactorizeOptions } from '../fit/types.js';
import { storageOf } from '../matrix/storage.js';
import { optionsIn } from '../options/select.js';
import { warnTo } from '../util/warn.js';
import { consensusFit } from './consensus/consensus-fit.js';
import { normalized } from './dictionary.js';
import { encodeRoughly } from './encode.js';
import { fitCheckpoint } from './fit-checkpoint.js';
import type { Fitted } from './fitted.js';
import { Journal } from './journal.js';
import type { Settings } from './options.js';
import { asGiven, type Prepared } from './prepare/prepared.js';
import { solve } from './solve.js';
import type { FitOptions } from './types.js';

/** Fits all the data at once. `known` and the result are in the data's own units. */
export async function fitSamples(
  data: AnyData | Prepared,
  known: Known | undefined,
  settings: Settings,
  { signal, onIteration }: FitOptions = {},
  journal?: Journal,
): Promise<Fitted> {
  const samples = { ...asGiven(data), ...data };
  const { V, weights, preparation } = samples;
  const { fixedComponents } = settings;
  const fittedOf = ({ W, history, stopReason }: Omit<SavedFit, 'restart'>): Fitted => {
    const own = samples.toOwnUnits('W', W, known?.dictionary, fixedComponents);
    const dictionary = normalized(own, { ...settings, rank: W.shape[1] });
    return { dictionary, history, stopReason, preparation, samples: V.shape[1] };
  };
  const identity = () => [
    ...storageOf(V).identity(),
    ...(weights ? storageOf(weights).identity().slice(1) : []),
  ];
  const checkpoint = journal && fitCheckpoint(journal, identity(), fittedOf);
  const options: FactorizeOptions = {
    ...optionsIn('factorize', settings),
    init: settings.init === 'nndsvd' ? 'nndsvd' : 'random',
    ...{ fixed: { W: fixedComponents }, signal, onWarning: settings.onWarning },
    onIteration: ({ iteration, cost, restart }) => onIteration?.({ iteration, cost, restart }),
  };
  const W = known && samples.toPrepared('W', known.dictionary);
  if (W) options.init = { W };
  if (W && known.components.length === settings.rank) {
    // From poor codes, the first update would undo much of a good dictionary.
    if (!checkpoint?.saved) options.init = { W, H: await encodeRoughly(samples, W, settings) };
    options.restarts = 1;
  }
  const extras = { components: known?.components, checkpoint };
  const warn = warnTo(settings);
  const fit = await (settings.consensus && !known
    ? consensusFit(samples, options, !!settings.findsRank, warn, settings.onFallback)
    : solve(samples, settings, options, extras));
  const isRefined = settings.pure && fit.stopReason !== 'aborted';
  const parts = isRefined ? await pureComponents(V, fit, fixedComponents, warn) : fit.W;
  return {
    ...fittedOf({ ...fit, W: parts }),
    dispersion: fit.dispersion,
    stability: fit.stability,
  };
}
