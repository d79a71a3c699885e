import type { AnyData } from '../analysis/filter.js';
import type { Known } from '../fit/known.js';
import type { SavedFit } from '../fit/restarts.js';
import type { FactorizeOptions } from '../fit/types.js';
import { storageOf } from '../matrix/storage.js';
import { optionsIn } from '../options/select.js';
import { normalized } from './dictionary.js';
import { encodeRoughly } from './encode.js';
import { fitCheckpoint } from './fit-checkpoint.js';
import type { Fitted } from './fitted.js';
import { Journal } from './journal.js';
import type { Settings } from './options.js';
import { solve } from './solve.js';
import type { FitOptions } from './types.js';

/** Fits all the data at once. */
export async function fitSamples(
  samples: AnyData,
  known: Known | undefined,
  settings: Settings,
  { signal, onIteration }: FitOptions = {},
  journal?: Journal,
): Promise<Fitted> {
  const { V, weights } = samples;
  const fittedOf = ({ W, history, stopReason }: Omit<SavedFit, 'restart'>): Fitted => {
    return { dictionary: normalized(W, settings), history, stopReason, samples: V.shape[1] };
  };
  const identity = () => [
    ...storageOf(V).identity(),
    ...(weights ? storageOf(weights).identity().slice(1) : []),
  ];
  const checkpoint = journal && fitCheckpoint(journal, identity(), fittedOf);
  const options: FactorizeOptions = {
    ...optionsIn('factorize', settings),
    init: settings.init === 'nndsvd' ? 'nndsvd' : 'random',
    ...{ fixed: { W: settings.fixedComponents }, signal, onWarning: settings.onWarning },
    onIteration: ({ iteration, cost, restart }) => onIteration?.({ iteration, cost, restart }),
  };
  if (known) options.init = { W: known.dictionary };
  if (known?.components.length === settings.rank) {
    const W = known.dictionary;
    // From poor codes, the first update would undo much of a good dictionary.
    if (!checkpoint?.saved) options.init = { W, H: await encodeRoughly(samples, W, settings) };
    options.restarts = 1;
  }
  const extras = { components: known?.components, checkpoint };
  return fittedOf(await solve(samples, settings, options, extras));
}
