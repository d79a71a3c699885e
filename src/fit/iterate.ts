import type { Engine } from '../engines/engine.js';
import { termsOf } from '../objective/objective.js';
import { Descent } from './descent.js';
import { findDeadComponents, idleInFaintLines } from './diagnostics.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { ConvergenceMonitor } from './convergence.js';
import { loadStart, type Start } from './start.js';
import type { Factors, StopReason } from './types.js';
import { switchOff } from './zeros.js';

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
  onIteration: (history: readonly number[], factors: () => Factors) => Promise<void>,
): Promise<Outcome> {
  const { objective, maxIterations, signal } = settings;
  const descent = new Descent(engine, problem, settings, start.units);
  const monitor = new ConvergenceMonitor(descent);
  const factors = () => descent.factors(monitor.kept);
  const history: number[] = [];
  let stopReason: StopReason | undefined;

  await loadStart(engine, start, descent.params, problem);
  for (let iteration = 0; !stopReason; iteration++) {
    if (iteration > 0) await descent.step();
    await descent.measure();
    const cost = await monitor.note();
    if (!Number.isFinite(cost)) {
      throw new RangeError(
        `The cost is ${cost} after ${iteration} iterations: the start or the penalties are too ` +
          'far from the scale of V for float32.',
      );
    }
    history.push(cost);
    if (iteration > 0) await onIteration(history, factors);

    const isLast = iteration === maxIterations;
    if (signal?.aborted) stopReason = 'aborted';
    else if (await monitor.hasFinished(isLast)) stopReason = 'converged';
    else if (isLast) stopReason = 'maxIterations';
  }
  await monitor.endTrial();

  if (termsOf(objective).linear > 0 && history.length > 1) {
    const { lines, units } = await descent.save();
    await descent.load({ lines: await switchOff(lines, problem, descent.params), units });
    // Under such a loss the faintest model of a zero has a cost, which has now gone.
    if (problem.loss.stressesSmallValues) history[history.length - 1] = await descent.measure();
  }
  let deadComponents = findDeadComponents(descent.sums, problem.lineSums);
  if (problem.loss.stressesSmallValues && deadComponents.length > 0) {
    deadComponents = idleInFaintLines(deadComponents, (await descent.save()).lines, problem);
  }
  const isInDoubt = stopReason === 'converged' && monitor.isInDoubt;
  return { history, stopReason, deadComponents, isInDoubt, factors };
}
