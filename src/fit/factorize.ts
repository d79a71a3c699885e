import { backendReady } from '../engines/device.js';
import type { DiskMatrix, MatrixInput } from '../matrix/types.js';
import { lacksDispersion } from '../objective/objective.js';
import { REACH, warnOfOverlap } from '../solvers/conditioning.js';
import { listWarnings, warnTo, type Diagnostic, type Warn } from '../util/warn.js';
import { endWarnings, setupWarnings } from './diagnostics.js';
import { estimateDispersion } from './dispersion.js';
import { imputationWarnings } from './imputation.js';
import { resolveOptions } from './options.js';
import { prepareProblem } from './problem.js';
import { bestOfRestarts, type FitCheckpoint } from './restarts.js';
import { hasResiduals } from './step-params.js';
import type { Extras, Factorization, FactorizeOptions } from './types.js';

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
  V: MatrixInput | DiskMatrix,
  options: FactorizeOptions,
): Promise<Factorization> {
  return runFit(V, options);
}

export async function runFit(
  V: MatrixInput | DiskMatrix,
  options: FactorizeOptions,
  { onFallback, components, checkpoint }: Extras & { checkpoint?: FitCheckpoint } = {},
): Promise<Factorization> {
  let settings = resolveOptions(options);
  if (lacksDispersion(settings.objective)) {
    settings = resolveOptions(await withDispersion(V, options, { onFallback, components }));
  }
  const diagnostics: Diagnostic[] = [];
  const tell = warnTo(settings);
  const warn: Warn = (diagnostic) => {
    diagnostics.push(diagnostic);
    tell(diagnostic);
  };
  await backendReady();
  const problem = await prepareProblem(V, settings, warn, components);
  setupWarnings(settings, problem).forEach(warn);

  const { isInDoubt, ...result } = await bestOfRestarts(
    problem,
    settings,
    onFallback ?? warn,
    checkpoint,
  );
  try {
    endWarnings(settings, problem, { ...result, isInDoubt }).forEach(warn);
    const inUse = problem.conditions.map((it, r) => (result.deadComponents.includes(r) ? 0 : it));
    warnOfOverlap(inUse, hasResiduals(problem, result) ? REACH.byResiduals : REACH.bySums, warn);
    (await imputationWarnings(problem, result)).forEach(warn);
  } catch (error) {
    result.dispose();
    throw error;
  }
  const { dispersion } = settings;
  return {
    ...result,
    ...(dispersion !== undefined && { dispersion }),
    ...listWarnings(diagnostics),
  };
}

/** `options`, with the dispersion estimated if their loss needs one and they lack it. */
export const withDispersion = <O extends FactorizeOptions>(
  V: MatrixInput | DiskMatrix,
  options: O,
  extras?: Extras,
): Promise<O> => estimateDispersion(runFit, V, options, extras);
