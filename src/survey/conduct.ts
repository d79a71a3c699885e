import { matcherFor } from '../analysis/explain.js';
import { batchFactorsOf, withPrepared, type Prepared } from '../estimator/prepare/prepared.js';
import { withDispersion } from '../fit/factorize.js';
import { checkZeros } from '../fit/loss-data.js';
import { toHost } from '../matrix/input.js';
import { checkEntries } from '../matrix/measure.js';
import type { HostMatrix, MatrixInput } from '../matrix/types.js';
import { forEachEntry } from '../matrix/storage.js';
import { checkCount } from '../model/checks.js';
import { lossOf } from '../objective/losses/index.js';
import { optionsIn } from '../options/select.js';
import { listWarnings, warnTo, withoutRepeats, type Diagnostic } from '../util/warn.js';
import { chooseSamples } from './consensus-map.js';
import { foldPeriod } from './folds.js';
import type { BySide } from './influence.js';
import type { SurveySettings } from './options.js';
import { findOutliers } from './outliers.js';
import type { Prediction } from './prediction.js';
import { recommend } from './recommend.js';
import type { Batch, SurveyFit, Runner } from './run.js';
import { summarizeRank, type Findings, type Outcomes } from './summarize.js';
import type { Survey } from './types.js';
import { rankWarnings } from './warnings.js';

interface Finished extends Pick<Prediction, 'excess'> {
  findings: Findings;
  warnings: Diagnostic[];
}

/** The ranks to survey next, after `ranks`, of which one is `recommended`. */
type MoreRanks = (ranks: number[], recommended: number) => number[];

/**
 * The survey itself, wherever `runner` does the fits. Outcomes are filed by their run and not by
 * their arrival, and a rank's factors are let go as soon as it is summarized.
 */
export async function conductSurvey(
  V: MatrixInput,
  settings: SurveySettings,
  runner: Runner,
  more: MoreRanks = () => [],
): Promise<Survey> {
  const matrix = await toHost('V', V);
  const filled = checkData(matrix, settings);
  settings.signal?.throwIfAborted();
  const early: Diagnostic[] = [];
  const options = { ...settings, rank: settings.ranks.at(-1)!, warn: early.push.bind(early) };
  checkCount('featureNames', settings.featureNames, matrix.shape[0], 'features');
  const match = await matcherFor(matrix.shape[0], settings, options.warn);
  const survey = await withPrepared({ V: matrix }, options, async (prepared) => {
    const { rank, signal, threads } = options;
    const pilot = { ...optionsIn('survey', settings), rank, signal, threads };
    const { dispersion } = await withDispersion(prepared.V, pilot, { onFallback: options.warn });
    return compareRanks(prepared, { filled, early, more }, { ...settings, dispersion }, runner);
  });
  for (const summary of match ? survey.ranks : []) summary.matches = match!(summary.W);
  return survey;
}

async function compareRanks(
  { V, preparation, toOwnUnits }: Prepared,
  { filled, early, more }: { filled: BySide<boolean[]>; early: Diagnostic[]; more: MoreRanks },
  settings: SurveySettings,
  runner: Runner,
): Promise<Survey> {
  const { restarts, folds, pure, dispersion, threads, signal, onProgress } = settings;
  const { seed, ...fit } = optionsIn('survey', settings);
  const matrix = V as HostMatrix;
  const candidates = [...filled.samples.keys()].filter((sample) => filled.samples[sample]);
  const samples = chooseSamples(candidates, seed);
  const context = { shape: matrix.shape, seed, filled, samples, toOwnUnits };
  const period = foldPeriod(matrix, folds);
  const recipe = { fit, seed, period, pure };
  const warn = warnTo(settings);

  const open = new Map<number, Outcomes & { count: number }>();
  const finished = new Map<number, Finished>();
  const progress = { done: 0, total: 0, reused: 0 };
  const deliver: Batch['deliver'] = async ({ kind, rank, index }, outcome, reused) => {
    const outcomes = open.get(rank) ?? { restart: [], fold: [], count: 0 };
    open.set(rank, outcomes);
    outcomes[kind][index] = outcome;
    if (++outcomes.count === restarts + folds) {
      open.delete(rank);
      const { excess, ...findings } = await summarizeRank(rank, outcomes, context);
      finished.set(rank, { findings, excess, warnings: rankWarnings(rank, outcomes, settings) });
    }
    progress.done++;
    if (reused) progress.reused++;
    onProgress?.({ ...progress });
  };
  const ranks: number[] = [];
  let results: Finished[];
  let choice: ReturnType<typeof recommend>;
  let next = settings.ranks;
  do {
    const runs = next.flatMap((rank) => [
      ...listRuns('fold', rank, folds),
      ...listRuns('restart', rank, restarts),
    ]);
    progress.total += runs.length;
    ranks.push(...next);
    await runner({ matrix, recipe, runs, threads, signal, deliver, warn });
    results = ranks.sort((a, b) => a - b).flatMap((rank) => finished.get(rank) ?? []);
    if (results.length === 0) throw signal?.reason;
    const findings = results.map((result) => result.findings);
    choice = recommend(findings, Math.min(...matrix.shape), settings.loss);
    next = signal?.aborted ? [] : more(ranks, choice.recommended.rank);
  } while (next.length > 0);

  const odd = findOutliers(choice.recommended, finished.get(choice.recommended.rank)!.excess);
  const diagnostics: Diagnostic[] = [];
  // At a wrong rank, samples are never mixtures of the purest.
  const byRank = results.flatMap(({ findings: { rank }, warnings }) =>
    warnings.filter(({ code }) => code !== 'no-pure-samples' || rank === choice.recommended.rank),
  );
  [...early, ...byRank, ...odd.warnings].forEach(withoutRepeats((it) => diagnostics.push(it)));
  diagnostics.forEach((diagnostic) => warn(diagnostic));
  return {
    ...choice,
    outliers: odd.outliers,
    ...(preparation?.batchFactors && { batchFactors: batchFactorsOf(preparation) }),
    ...(dispersion !== undefined && { dispersion }),
    heldOutShare: 1 / period,
    aborted: results.length < ranks.length,
    ...listWarnings(diagnostics),
  };
}

function listRuns(kind: SurveyFit['kind'], rank: number, length: number): SurveyFit[] {
  return Array.from({ length }, (_, index) => ({ kind, rank, index }));
}

/** Refuses what no run could use, before any starts. Gives which lines have an entry above 0. */
function checkData(
  matrix: HostMatrix,
  { ranks, loss, missing }: SurveySettings,
): BySide<boolean[]> {
  checkEntries('V', matrix, missing === 'nan');
  const [rows, columns] = matrix.shape;
  const samples = new Array<boolean>(columns).fill(false);
  const features = new Array<boolean>(rows).fill(false);
  forEachEntry(matrix, (value, row, column) => {
    if (value > 0) samples[column] = features[row] = true;
  });
  if (!samples.includes(true)) {
    throw new RangeError('Every entry of V is zero or missing, so there is no rank to find.');
  }
  checkZeros('V', { data: matrix }, lossOf(loss));
  const limit = Math.min(rows, columns);
  if (ranks.at(-1)! > limit) {
    throw new RangeError(
      `ranks goes up to ${ranks.at(-1)}, but rank ${limit} already fits a ${rows}×${columns} ` +
        'matrix exactly.',
    );
  }
  return { samples, features };
}
