import * as tf from '@tensorflow/tfjs';
import type { MatrixInput } from '../matrix/input.js';
import type { Engine } from '../solvers/engine.js';
import { warnOnConsole, type Warn } from '../util/warn.js';
import { deadWarning, setupWarnings } from './diagnostics.js';
import { iterate } from './iterate.js';
import { openEngine } from './open-engine.js';
import { resolveOptions, type Settings } from './options.js';
import { prepareProblem, type ScaledProblem } from './problem.js';
import { freeSides } from './rule.js';
import { planStart } from './start.js';
import type { Factorization, FactorizeOptions } from './types.js';

/**
 * Finds non-negative W (N × rank) and H (rank × T) whose product is close to V (N × T) in KL
 * divergence. V is left as it is.
 *
 * ```js
 * const result = await factorize([[1, 2, 3], [2, 4, 6]], { rank: 1 });
 * result.W.matMul(result.H).print();
 * result.dispose();
 * ```
 */
export function factorize(V: MatrixInput, options: FactorizeOptions): Promise<Factorization> {
  return runFit(V, options);
}

/** `factorize`, for callers that want a fallback to other kernels apart from other warnings. */
export async function runFit(
  V: MatrixInput,
  options: FactorizeOptions,
  onFallback?: Warn,
): Promise<Factorization> {
  const settings = resolveOptions(options);
  const warnings: string[] = [];
  const warn = (message: string) => {
    warnings.push(message);
    if (settings.onWarning) settings.onWarning(message);
    else warnOnConsole(message);
  };
  await tf.ready();
  const problem = await prepareProblem(V, settings);
  setupWarnings(settings, problem).forEach(warn);

  const result = await bestOfRestarts(problem, settings, onFallback ?? warn);
  const { deadComponents } = result;
  // With a factor fixed, a component that the data does not use is a finding and no fault.
  if (deadComponents.length > 0 && problem.mass > 0 && freeSides(settings).length === 2) {
    try {
      warn(deadWarning(deadComponents, settings));
    } catch (error) {
      result.dispose();
      throw error;
    }
  }
  return { ...result, warnings };
}

async function bestOfRestarts(problem: ScaledProblem, settings: Settings, onFallback: Warn) {
  const restartCosts: number[] = [];
  let engine: Engine | undefined;
  let best: Omit<Factorization, 'warnings'> | undefined;
  try {
    for (let restart = 0; ; restart++) {
      const seed = settings.seed + restart;
      const start = await planStart(problem, { ...settings, seed });
      engine ??= await openEngine(problem, settings, onFallback);
      const { factors, ...run } = await iterate(engine, problem, start, settings, restart);
      const cost = run.history[run.history.length - 1];
      restartCosts.push(cost);
      if (!best || cost < best.cost) {
        best?.dispose();
        const { W, H } = factors();
        best = {
          W,
          H,
          cost,
          ...run,
          iterations: run.history.length - 1,
          seed,
          restartCosts,
          backend: tf.getBackend(),
          kernels: engine.kernels,
          threads: engine.threads,
          dispose: () => tf.dispose([W, H]),
        };
      }
      if (run.stopReason === 'aborted') return { ...best, stopReason: run.stopReason };
      if (restart + 1 === settings.restarts) return best;
    }
  } catch (error) {
    best?.dispose();
    throw error;
  } finally {
    engine?.dispose();
  }
}
