// The one driver of restarts and checkpoints, under `factorize`, the estimator and the command line.
import * as tf from '@tensorflow/tfjs-core';
import { deviceOf, openEngine } from '../engines/choose.js';
import type { DenseMatrix } from '../matrix/types.js';
import { planStart } from './start.js';
import { readGiven } from './known.js';
import { takeFactors } from './host-factors.js';
import { pair, type Pair, type Side } from '../matrix/sides.js';
import type { Engine } from '../engines/engine.js';
import type { Warn } from '../util/warn.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { iterate, type Outcome } from './iterate.js';
import { heatsFor, race, type Pause } from './race.js';
import type { Factorization, Factors, Progress, StopReason } from './types.js';

/** The fit from one start, finished or not. The best of an old checkpoint may have lost its H. */
export interface SavedFit {
  restart: number;
  W: DenseMatrix;
  H?: DenseMatrix;
  history: readonly number[];
  stopReason?: StopReason;
}

export interface RestartState {
  /** The final costs of the starts before the current one, and the best of those. */
  costs: readonly number[];
  best?: SavedFit;
  current: SavedFit;
}

export interface FitCheckpoint {
  /** What an earlier run of the same fit left. */
  saved?: RestartState;
  isDue(): boolean;
  save(state: RestartState): Promise<void>;
}

type Result = Omit<Factorization, 'warnings' | 'diagnostics'> & Pick<Outcome, 'isInDoubt'>;

/** Fits from each start in turn, on one engine, and gives the fit of least cost. */
export async function bestOfRestarts(
  problem: ScaledProblem,
  settings: Settings,
  onFallback: Warn,
  checkpoint?: FitCheckpoint,
): Promise<Result> {
  const { saved } = checkpoint ?? {};
  const costs = [...(saved?.costs ?? [])];
  let engine: Engine | undefined;
  let best: Result | undefined;
  let savedBest = saved?.best;
  let isRacing = false;

  const secure = async () => engine!.secure?.();

  async function save(fit: Omit<SavedFit, Side>, factors: () => Factors): Promise<SavedFit> {
    await secure();
    const current = { ...fit, ...(await takeFactors(factors())) };
    await checkpoint!.save({ costs, best: savedBest, current });
    return current;
  }

  /** The fit from one start, which goes on from `past` unless that `isOver`. */
  async function fit(
    restart: number,
    past?: SavedFit,
    isOver = past?.stopReason === 'converged',
    pause?: Pause,
  ) {
    const done = past ? past.history.length - 1 : 0;
    const maxIterations = isOver ? 0 : Math.max(settings.maxIterations - done, 0);
    const init = past ?? settings.init;
    const own = { ...settings, seed: settings.seed + restart, restarts: 1, maxIterations, init };
    const given = past ? await readGiven(problem.data.shape, own) : problem.given;
    const start = await planStart({ ...problem, given }, own);
    engine ??= await openEngine(problem, settings, onFallback);
    const whole = (part: readonly number[]) => [
      ...(past?.history ?? part.slice(0, 1)),
      ...part.slice(1),
    ];
    const outcome = await iterate(engine, problem, start, own, async (part, factors) => {
      // A race is short, and is run again if it is cut.
      if (!isRacing && checkpoint?.isDue()) await save({ restart, history: whole(part) }, factors);
      const progress = { iteration: done + part.length - 1, cost: part.at(-1)!, restart, factors };
      if (settings.onIteration) await report(settings.onIteration, { ...progress, secure });
      await pause?.(progress.iteration, progress.cost);
    });
    const history = whole(outcome.history);
    // A start raises zeros, so a fit that has not moved gives its factors as they were saved.
    const unmoved = past?.H && outcome.history.length === 1 && (past as Pair<DenseMatrix>);
    const tensor = ({ values, shape }: DenseMatrix) => tf.tensor2d(values, [...shape]);
    const factors = unmoved ? () => pair((side) => tensor(unmoved[side])) : outcome.factors;
    const stopReason = isOver ? (past!.stopReason ?? 'maxIterations') : outcome.stopReason;
    return { ...outcome, history, factors, stopReason, seed: own.seed, cost: history.at(-1)! };
  }

  async function keep({ factors, ...outcome }: Awaited<ReturnType<typeof fit>>): Promise<void> {
    await secure();
    best?.dispose();
    const { W, H } = factors();
    const { kernels, threads, instructions } = engine!;
    best = {
      ...{ W, H, loss: settings.loss, ...outcome },
      ...{ iterations: outcome.history.length - 1, restartCosts: costs },
      ...{ backend: tf.getBackend(), device: deviceOf(engine!), kernels, threads, instructions },
      dispose: () => tf.dispose([W, H]),
    };
  }

  /** The winner of a race. To a checkpoint, the starts before it are earlier restarts. */
  async function raced(heats: number[]) {
    engine = await openEngine(problem, settings, onFallback);
    isRacing = true;
    const fitFrom = (restart: number, pause: Pause) => fit(restart, undefined, false, pause);
    const { restart, costs: reached, finish } = await race(engine, heats, fitFrom, settings.signal);
    isRacing = false;
    costs.push(...reached.slice(0, restart));
    const outcome = await finish();
    const stopReason = settings.signal?.aborted ? 'aborted' : outcome.stopReason;
    return { ...outcome, stopReason, later: reached.slice(restart + 1) };
  }

  try {
    if (savedBest) await keep(await fit(savedBest.restart, savedBest, true));
    const heats = saved ? [] : heatsFor(problem, settings);
    for (let past = saved?.current; ; past = undefined) {
      const { later, ...outcome } =
        heats.length > 0 ? await raced(heats) : { later: [], ...(await fit(costs.length, past)) };
      const { history, stopReason, cost, factors } = outcome;
      const restart = costs.length;
      const current = checkpoint && (await save({ restart, history, stopReason }, factors));
      if (!best || cost < best.cost) {
        await keep(outcome);
        savedBest = current;
      }
      costs.push(cost, ...later);
      if (stopReason === 'aborted') return { ...best!, stopReason };
      if (settings.restarts === 'auto' || costs.length >= settings.restarts) return best!;
    }
  } catch (error) {
    best?.dispose();
    throw error;
  } finally {
    engine?.dispose();
  }
}

/** Calls back with factors that expire, since the engine's memory is about to change. */
async function report(
  callback: (progress: Progress) => unknown,
  { secure, ...progress }: Progress,
) {
  let current = true;
  const factors = () => {
    if (current) return progress.factors();
    throw new Error(`The factors of iteration ${progress.iteration} went with its callback.`);
  };
  let securing: Promise<unknown> | undefined;
  const value = () => (current ? (securing ??= secure!()) : Promise.resolve());
  try {
    await callback(Object.defineProperty({ ...progress, factors }, 'secure', { value }));
  } finally {
    await securing;
    current = false;
  }
}
