import type { AnyData } from '../analysis/filter.js';
import { complete, type Known } from '../fit/known.js';
import { objectiveOf } from '../fit/loss.js';
import type { FactorizeOptions, Progress } from '../fit/types.js';
import type { HostMatrix } from '../matrix/input.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { identityOf, isStored } from '../matrix/stored.js';
import { normalized } from './dictionary.js';
import { encodeRoughly } from './encode.js';
import type { Fitted } from './fitted.js';
import { fingerprint, Journal } from './journal.js';
import type { Settings } from './options.js';
import { solve, takeFactors, type Solution } from './solve.js';
import type { FitOptions } from './types.js';

/** The fit from one start, finished or not. */
type Run = Pick<Solution, 'W' | 'H'> & Pick<Fitted, 'history' | 'stopReason'>;

/** Fits all the data at once. Restarts are counted here, so a checkpoint can span them. */
export async function fitSamples(
  samples: AnyData,
  known: Known | undefined,
  settings: Settings,
  { checkpoint, signal, onIteration }: FitOptions = {},
): Promise<Fitted> {
  const { rank, fixedComponents } = settings;
  const restarts = known?.components.length === rank ? 1 : settings.restarts;
  const journal =
    checkpoint && new Journal(checkpoint, 'fit', settings, known, fingerprint(arraysOf(samples)));
  const saved = await journal?.resume();

  let restart = saved?.values.restart ?? 0;
  let best = saved && { fitted: saved.fitted, restart: saved.values.best };
  let earlier: Run | undefined = saved && {
    W: saved.matrices.W,
    H: saved.matrices.H,
    history: saved.history!,
    stopReason: saved.values.converged ? 'converged' : undefined,
  };

  const note = async ({ W, H, history, stopReason }: Run) => {
    if (!best || best.restart === restart || history.at(-1)! < best.fitted.history.at(-1)!) {
      const dictionary = normalized(W, settings);
      best = { fitted: { dictionary, history, stopReason, samples: H.shape[1] }, restart };
    }
    const values = { restart, best: best.restart, converged: +(stopReason === 'converged') };
    await journal?.save(best.fitted, { values, matrices: { W, H }, history });
    return best.fitted;
  };

  const fitOnce = async (): Promise<Run> => {
    if (earlier?.stopReason) return earlier;
    const { solver, tolerance, epsilon, alpha, onWarning, onDiagnostic } = settings;
    const seed = settings.seed + restart;
    const past = earlier?.history ?? [];
    const done = Math.max(past.length - 1, 0);
    const init = earlier ?? (await startFrom(samples, known, { ...settings, seed }));
    // The callback never sees the cost of the start, and a checkpoint's history begins with it.
    const start = { init, seed, ...objectiveOf(settings), fixed: { W: fixedComponents } };
    const history = [...past];
    if (journal && !earlier) {
      history.push((await solve(samples, settings, { ...start, maxIterations: 0 })).cost);
    }
    const report = async ({ iteration, cost, factors }: Progress) => {
      history.push(cost);
      if (journal?.isDue) await note({ ...(await takeFactors(factors())), history: [...history] });
      await onIteration?.({ iteration: done + iteration, cost, restart });
    };
    const run = await solve(samples, settings, {
      ...start,
      ...{ solver, tolerance, epsilon, alpha, signal, onWarning, onDiagnostic },
      maxIterations: Math.max(settings.maxIterations - done, 0),
      onIteration: report,
    });
    return earlier ? { ...run, history } : run;
  };

  for (; ; restart++, earlier = undefined) {
    const run = await fitOnce();
    const fitted = await note(run);
    if (run.stopReason === 'aborted') return { ...fitted, stopReason: 'aborted' };
    if (restart + 1 >= restarts) return fitted;
  }
}

async function startFrom(
  samples: AnyData,
  known: Known | undefined,
  settings: Settings,
): Promise<FactorizeOptions['init']> {
  const { init, rank, seed } = settings;
  if (!known) return init === 'nndsvd' ? init : 'random';
  const W = complete(known, rank, seed);
  if (known.components.length < rank) return { W };
  // From poor codes, the first update would undo much of a good dictionary.
  return { W, H: await encodeRoughly(samples, W, settings) };
}

function arraysOf({ V, weights }: AnyData): ArrayBufferView[] {
  if (isStored(V)) return identityOf(V);
  const parts = (matrix: HostMatrix) =>
    matrix instanceof SparseMatrix
      ? [matrix.values, matrix.indices, matrix.pointers]
      : [matrix.values];
  return [Int32Array.from(V.shape), ...parts(V), ...(weights ? parts(weights) : [])];
}
