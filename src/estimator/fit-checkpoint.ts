import type { DenseMatrix } from '../matrix/types.js';
import type { SavedOptions } from '../model/types.js';
import { rowsWhere } from '../options/select.js';
import { storageOf } from '../matrix/storage.js';
import type { FactorizeOptions } from '../fit/types.js';
import type { Fitted } from './fitted.js';
import type { FitCheckpoint, RestartState, SavedFit } from '../fit/restarts.js';
import { fingerprint, Journal, type Resumed } from './journal.js';
import { resolveOptions } from './options.js';
import type { Prepared } from './prepare/prepared.js';
import type { Checkpoint } from './types.js';

/**
 * Keeps the state of a fit's restarts in a journal. `data` is what tells its data from any other,
 * and `fittedOf` gives the model that the checkpoint opens as, from the best fit so far.
 */
export function fitCheckpoint(
  journal: Journal,
  data: ArrayBufferView[],
  fittedOf: (best: SavedFit) => Fitted,
): FitCheckpoint {
  const saved = journal.resume(fingerprint(data));
  return {
    saved: saved && restartState(saved),
    isDue: () => journal.isDue,
    save({ costs, best: earlier, current }) {
      const { restart, W, H, history, stopReason } = current;
      const best = earlier && earlier.history.at(-1)! <= history.at(-1)! ? earlier : undefined;
      const values = {
        ...{ restart, best: best?.restart ?? restart, converged: +(stopReason === 'converged') },
        ...Object.fromEntries(costs.map((cost, k) => [`cost${k}`, cost])),
      };
      const matrices = {
        W,
        H: H!,
        ...(best && { bestW: best.W }),
        ...(best?.H && { best: best.H }),
      };
      return journal.save(fittedOf(best ?? current), { values, matrices, history });
    },
  };
}

/** In 0.2, the estimator saved no costs and no best H, and the command line no `restart` or `best`. */
function restartState({ values, matrices, history, fitted }: Resumed): RestartState {
  const costs: number[] = [];
  const least = fitted.history.at(-1)!;
  while (`cost${costs.length}` in values || costs.length < values.restart) {
    costs.push(values[`cost${costs.length}`] ?? least);
  }
  const { W, H, bestW = fitted.dictionary, best: bestH } = matrices;
  const restart = values.best ?? (bestH ? costs.indexOf(least) : costs.length);
  const stopReason = values.converged ? 'converged' : undefined;
  return {
    costs,
    current: { restart: costs.length, W, H, history: history!, stopReason },
    best: restart < costs.length ? { ...fitted, restart, W: bestW, H: bestH } : undefined,
  };
}

/** The checkpoint of `factorize` on prepared data. Any given factors must be in host memory. */
export async function factorizeCheckpoint(
  { V, preparation, toOwnUnits }: Prepared,
  options: FactorizeOptions & Pick<SavedOptions, 'scale'>,
  checkpoint: Checkpoint,
): Promise<FitCheckpoint> {
  const { rank, init = 'random', fixed } = options;
  const given = typeof init === 'string' ? [] : ([init.W, init.H] as (DenseMatrix | undefined)[]);
  const data = [
    ...storageOf(V).identity(),
    new TextEncoder().encode(JSON.stringify([given.length || init, fixed])),
    ...given.flatMap((factor) => factor?.values ?? []),
  ];
  const decisive = rowsWhere((row) => row.decisive).map(([name]) => [
    name,
    Reflect.get(options, name),
  ]);
  const settings = resolveOptions({ ...Object.fromEntries(decisive), rank });
  const journal = await Journal.open(checkpoint, 'fit', settings);
  return fitCheckpoint(journal!, data, ({ W, history, stopReason }) => {
    return { dictionary: toOwnUnits('W', W), history, stopReason, preparation };
  });
}
