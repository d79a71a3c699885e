// `rank: 'auto'`: a survey that finds its own range.
import type { AnyData } from '../analysis/filter.js';
import { pilotData } from '../estimator/prepare/batch-factors.js';
import { readBatches } from '../estimator/prepare/batches.js';
import { ones } from '../estimator/prepare/scaling.js';
import { optionsIn } from '../options/select.js';
import { FIRST_RANK } from '../options/table.js';
import { diagnose, type Warn } from '../util/warn.js';
import { conductSurvey } from './conduct.js';
import { resolveSurveyOptions } from './options.js';
import { runHere, type Runner } from './run.js';
import type { SurveyOptions } from './types.js';

const MOST = 100;

/** The rank that a survey recommends, and why. Large data is judged by some of its samples. */
export async function chooseRank(
  { V: all, weights }: AnyData,
  options: Omit<SurveyOptions, 'ranks' | 'restarts'>,
  warn: Warn,
  runner: Runner = runHere,
): Promise<{ rank: number; reason: string }> {
  if (weights) throw new TypeError('The rank cannot be found with weights. Mark gaps as missing.');
  const { scale, signal, threads, onProgress } = options;
  const { names, batchOf: allBatchOf } = readBatches(options.batch, all.shape);
  const { V, batchOf } = await pilotData(all, {
    batchOf: allBatchOf,
    factors: ones(1, names.length),
  });
  const limit = Math.min(...V.shape, MOST);
  const ranks = [1, 2, 3, 4, 6, 8, FIRST_RANK].map((rank) => Math.min(rank, limit));
  const batch = options.batch && Array.from(batchOf, (k) => names[k]);
  const chosen = {
    ...optionsIn('survey', options),
    ranks,
    scale,
    batch,
    signal,
    threads,
    onProgress,
  };

  /** A step up from the highest, or else into the gaps beside the best, until they are a tenth of it. */
  function more(done: number[], best: number): number[] {
    if (best === done.at(-1) && best < limit) return [Math.min(Math.ceil(1.5 * best), limit)];
    const beside = [-1, 1].map((side) => done[done.indexOf(best) + side] ?? best);
    return beside.flatMap((rank) =>
      Math.abs(rank - best) > Math.max(best / 10, 1) ? (rank + best) >> 1 : [],
    );
  }
  const settings = resolveSurveyOptions({ ...chosen, onWarning() {} });
  const {
    recommended: { rank },
    reason,
    aborted,
  } = await conductSurvey(V, settings, runner, more);
  if (aborted) throw signal!.reason;
  if (rank === MOST) {
    warn(
      diagnose(
        'rank-limit',
        { limit },
        `The search for a rank ends at ${MOST}, and a higher one may be better.`,
      ),
    );
  }
  return { rank, reason };
}
