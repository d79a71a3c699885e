import { forEachEntry, toHost, type HostMatrix, type MatrixInput } from '../matrix/input.js';
import { entryError } from '../matrix/entries.js';
import { warnOnConsole } from '../util/warn.js';
import { chooseSamples } from './consensus-map.js';
import { foldPeriod } from './folds.js';
import type { SurveySettings } from './options.js';
import { recommend } from './recommend.js';
import type { Batch, Run, Runner } from './run.js';
import { summarizeRank, type Findings, type Outcomes } from './summarize.js';
import type { Survey } from './types.js';
import { rankWarnings } from './warnings.js';

/**
 * The survey itself, wherever `runner` does the fits. Outcomes are filed by their run and not by
 * their arrival, and a rank's factors are let go as soon as it is summarized.
 */
export async function conductSurvey(
  V: MatrixInput,
  settings: SurveySettings,
  runner: Runner,
): Promise<Survey> {
  const { ranks, restarts, folds, seed, threads, signal, onProgress, onWarning } = settings;
  const { solver, maxIterations, tolerance, l1W, l1H, missing } = settings;
  const matrix = await toHost('V', V);
  const filled = checkData(matrix, settings);
  signal?.throwIfAborted();

  const candidates = [...filled.keys()].filter((sample) => filled[sample]);
  const context = { shape: matrix.shape, seed, filled, samples: chooseSamples(candidates, seed) };
  const period = foldPeriod(matrix, folds);
  const recipe = { fit: { solver, maxIterations, tolerance, l1W, l1H, missing }, seed, period };
  const runs = ranks.flatMap((rank) => [
    ...listRuns('fold', rank, folds),
    ...listRuns('restart', rank, restarts),
  ]);
  const warn = onWarning ?? warnOnConsole;

  const open = new Map<number, Outcomes & { count: number }>();
  const finished = new Map<number, { findings: Findings; warnings: string[] }>();
  const progress = { done: 0, total: runs.length, reused: 0 };
  const deliver: Batch['deliver'] = async ({ kind, rank, index }, outcome, reused) => {
    const outcomes = open.get(rank) ?? { restart: [], fold: [], count: 0 };
    open.set(rank, outcomes);
    outcomes[kind][index] = outcome;
    if (++outcomes.count === restarts + folds) {
      open.delete(rank);
      const findings = await summarizeRank(rank, outcomes, context);
      finished.set(rank, { findings, warnings: rankWarnings(rank, outcomes, settings) });
    }
    progress.done++;
    if (reused) progress.reused++;
    onProgress?.({ ...progress });
  };
  await runner({ matrix, recipe, runs, threads, signal, deliver, warn });

  const results = ranks.flatMap((rank) => finished.get(rank) ?? []);
  if (results.length === 0) throw signal?.reason;
  const warnings = [...new Set(results.flatMap((result) => result.warnings))];
  for (const warning of warnings) warn(warning);
  return {
    ...recommend(
      results.map((result) => result.findings),
      Math.min(...matrix.shape),
    ),
    heldOutShare: 1 / period,
    aborted: results.length < ranks.length,
    warnings,
  };
}

function listRuns(kind: Run['kind'], rank: number, length: number): Run[] {
  return Array.from({ length }, (_, index) => ({ kind, rank, index }));
}

/** Refuses what no run could use, before any starts. Gives which samples have an entry above 0. */
function checkData(matrix: HostMatrix, { ranks, missing }: SurveySettings): boolean[] {
  const [rows, columns] = matrix.shape;
  const filled = new Array<boolean>(columns).fill(false);
  forEachEntry(matrix, (value, row, column) => {
    if (value > 0) filled[column] = true;
    const usable = Number.isNaN(value) ? missing === 'nan' : value >= 0 && value < Infinity;
    if (!usable) throw entryError('V', value, row, column);
  });
  if (!filled.includes(true)) {
    throw new RangeError('Every entry of V is zero or missing, so there is no rank to find.');
  }
  const limit = Math.min(rows, columns);
  if (ranks.at(-1)! > limit) {
    throw new RangeError(
      `ranks goes up to ${ranks.at(-1)}, but rank ${limit} already fits a ${rows}×${columns} ` +
        'matrix exactly.',
    );
  }
  return filled;
}
