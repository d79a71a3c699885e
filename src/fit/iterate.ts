import type { Engine } from '../engines/engine.js';
import { termsOf } from '../objective/objective.js';
import { shareThread } from '../util/yield.js';
import { Descent } from './descent.js';
import { findDeadComponents, idleInFaintLines } from './diagnostics.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { converge } from './converge.js';
import { History, type OnIteration } from './history.js';
import { LEAST_PATIENCE } from './stopping.js';
import { loadStart, type Start } from './start.js';
import type { Factors, StopReason } from './types.js';
import { switchOff } from './zeros.js';

/** The iterations in which a penalty on shares rises to its weight: for two factors, and for one. */
const EASING = [100, 20];

/** How the fit from one start ended. */
export interface Outcome {
  history: number[];
  stopReason: StopReason;
  deadComponents: number[];
  /** Whether it converged only as far as float32 can show. */
  isInDoubt: boolean;
  /** Copies the factors out of the engine. */
  factors(): Factors;
}

/** The fitting loop: takes the engine from `start` to a stop. */
export async function iterate(
  engine: Engine,
  problem: ScaledProblem,
  start: Start,
  settings: Settings,
  onIteration: OnIteration,
): Promise<Outcome> {
  const { objective, signal } = settings;
  const descent = new Descent(engine, problem, settings, start.units);
  const run = new History(descent, onIteration);
  await loadStart(engine, start, descent.params, problem);
  if (objective.onShares && start.warmUp.length > 0) await easeIn(descent);
  await run.record();
  await converge(run);
  const { best: history, costs, factors, isCut } = run;
  const stopReason = signal?.aborted ? 'aborted' : isCut ? 'maxIterations' : 'converged';
  const isInDoubt =
    stopReason === 'converged' && descent.isAmidRounding(costs.slice(-1 - LEAST_PATIENCE));

  if ((termsOf(objective).linear > 0 || objective.onShares) && history.length > 1) {
    const { lines, units } = await descent.save();
    await descent.load({ lines: await switchOff(lines, problem, descent.params), units });
    // Under the other losses, even the faintest model of an entry can change its cost.
    if (problem.passes === 'entrywise') history[history.length - 1] = await descent.measure();
  }
  let deadComponents = findDeadComponents(descent.sums, problem.lineSums);
  if (problem.loss.stressesSmallValues && deadComponents.length > 0) {
    deadComponents = idleInFaintLines(deadComponents, (await descent.save()).lines, problem);
  }
  return { history, stopReason, deadComponents, isInDoubt, factors };
}

/** Ends the start. At its full weight, the penalty would hold each sample to the first parts it met. */
async function easeIn(descent: Descent): Promise<void> {
  const { maxIterations, signal } = descent.settings;
  const count = Math.min(EASING[+(descent.problem.conditions.length > 0)], maxIterations);
  for (let done = 0; done < count && !signal?.aborted; done++) {
    await descent.measure();
    await descent.step(undefined, done / count);
    await shareThread();
  }
}
