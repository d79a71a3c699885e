import { withPureComponents } from '../estimator/refine-fit.js';
import { fitOnHost } from '../estimator/solve.js';
import type { FactorizeOptions } from '../fit/types.js';
import type { HostMatrix } from '../matrix/types.js';
import { lossOf } from '../objective/losses/index.js';
import type { Diagnostic, Warn } from '../util/warn.js';
import { scoreFold, type FoldScore } from './deviance.js';
import { makeFold } from './folds.js';
import type { FitOptions } from './types.js';

/** What all the runs of a survey share. With the matrix and a `SurveyFit`, it decides the outcome. */
export interface Recipe {
  fit: FitOptions;
  seed: number;
  /** A fold holds out one entry in this many. */
  period: number;
  /** Whether restarts are refined. Folds never are: they ask what a rank can predict. */
  pure?: boolean;
}

/** One fit: of the whole matrix, or with a fold held out. */
export interface SurveyFit {
  kind: 'restart' | 'fold';
  rank: number;
  index: number;
}

/** A restart has factors and an empty score; a fold has a score and empty factors. */
export interface Outcome extends FoldScore {
  cost: number;
  converged: boolean;
  hasDead: boolean;
  /** The fit's warnings, but for those that the survey sums up by rank. */
  warnings: Diagnostic[];
  /** Row-major. */
  W: Float32Array;
  H: Float32Array;
}

export interface Batch {
  matrix: HostMatrix;
  recipe: Recipe;
  runs: SurveyFit[];
  threads?: number;
  signal?: AbortSignal;
  /** Takes each run's outcome once, in any order. */
  deliver(run: SurveyFit, outcome: Outcome, reused?: boolean): Promise<void>;
  warn: Warn;
}

/** Gets a batch done somewhere. It resolves when all is delivered, or soon after an abort. */
export type Runner = (batch: Batch) => Promise<void>;

/** The survey sums up the first two by rank, and has no use for what a fit puts in V's gaps. */
const SUPPRESSED = ['dead-components', 'not-converged', 'wild-imputation'];

export async function executeRun(
  matrix: HostMatrix,
  { fit, seed, period, pure }: Recipe,
  { kind, rank, index }: SurveyFit,
  control: Pick<FactorizeOptions, 'threads' | 'signal'>,
): Promise<Outcome> {
  const fold = kind === 'fold' ? makeFold(matrix, period, seed, index) : undefined;
  const options = { ...fit, ...control, rank, seed: seed + index, onWarning() {} };
  let result = await fitOnHost(fold?.training ?? matrix, {
    ...options,
    ...(fold && { missing: 'nan' }),
  });
  const { cost, stopReason, deadComponents, diagnostics } = result;
  if (pure && !fold) {
    result = await withPureComponents(matrix, result, options, [], (it) => diagnostics.push(it));
  }
  const [W, H] = [result.W.values, result.H.values];
  const common = {
    cost,
    converged: stopReason === 'converged',
    hasDead: deadComponents.length > 0,
    warnings: diagnostics.filter(({ code }) => !SUPPRESSED.includes(code)),
  };
  const none = new Float32Array();
  if (fold)
    return {
      ...common,
      ...scoreFold(fold, W, H, lossOf(fit.loss, fit.dispersion)),
      W: none,
      H: none,
    };
  return { ...common, deviance: 0, entries: 0, samples: none, features: none, W, H };
}

/** Runs one fit after another in this thread, on the current backend. */
export const runHere: Runner = async ({ matrix, recipe, runs, threads, signal, deliver }) => {
  for (const run of runs) {
    const outcome = await executeRun(matrix, recipe, run, { threads, signal });
    if (signal?.aborted) return;
    await deliver(run, outcome);
  }
};
