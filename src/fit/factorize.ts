import * as tf from '@tensorflow/tfjs-core';
import type { MatrixInput } from '../matrix/input.js';
import { backendReady } from '../engines/device.js';
import type { Engine } from '../engines/engine.js';
import { listWarnings, warnTo, type Diagnostic, type Warn } from '../util/warn.js';
import { endWarnings, setupWarnings } from './diagnostics.js';
import { imputationWarnings } from './imputation.js';
import { iterate, type Run } from './iterate.js';
import { deviceOf, openEngine } from '../engines/choose.js';
import type { StoredMatrix } from '../matrix/stored.js';
import { resolveOptions, type Settings } from './options.js';
import { prepareProblem } from './problem.js';
import type { ScaledProblem } from './scaled-problem.js';
import { planStart } from './start.js';
import type { Factorization, FactorizeOptions } from './types.js';

/**
 * Finds non-negative W (N × rank) and H (rank × T) whose product is close to V (N × T) in KL
 * divergence, or in another `loss`. V is left as it is.
 *
 * ```js
 * const result = await factorize([[1, 2, 3], [2, 4, 6]], { rank: 1 });
 * result.W.matMul(result.H).print();
 * result.dispose();
 * ```
 */
export function factorize(
  V: MatrixInput | StoredMatrix,
  options: FactorizeOptions,
): Promise<Factorization> {
  return runFit(V, options);
}

/** `factorize`, for callers that want a fallback to other kernels apart from other warnings. */
export async function runFit(
  V: MatrixInput | StoredMatrix,
  options: FactorizeOptions,
  onFallback?: Warn,
  onStart?: Settings['onStart'],
): Promise<Factorization> {
  const settings = { ...resolveOptions(options), onStart };
  const diagnostics: Diagnostic[] = [];
  const tell = warnTo(settings);
  const warn: Warn = (diagnostic) => {
    diagnostics.push(diagnostic);
    tell(diagnostic);
  };
  await backendReady();
  const problem = await prepareProblem(V, settings, warn);
  setupWarnings(settings, problem).forEach(warn);

  const { isInDoubt, ...result } = await bestOfRestarts(problem, settings, onFallback ?? warn);
  try {
    endWarnings(settings, problem, { ...result, isInDoubt }).forEach(warn);
    (await imputationWarnings(problem, result)).forEach(warn);
  } catch (error) {
    result.dispose();
    throw error;
  }
  return { ...result, ...listWarnings(diagnostics) };
}

async function bestOfRestarts(problem: ScaledProblem, settings: Settings, onFallback: Warn) {
  const restartCosts: number[] = [];
  let engine: Engine | undefined;
  let best: (Omit<Factorization, 'warnings' | 'diagnostics'> & Pick<Run, 'isInDoubt'>) | undefined;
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
          loss: settings.loss,
          cost,
          ...run,
          iterations: run.history.length - 1,
          seed,
          restartCosts,
          backend: tf.getBackend(),
          device: deviceOf(engine),
          kernels: engine.kernels,
          threads: engine.threads,
          instructions: engine.instructions,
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
