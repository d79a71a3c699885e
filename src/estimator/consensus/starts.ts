import { withDispersion } from '../../fit/factorize.js';
import type { FactorizeOptions } from '../../fit/types.js';
import type { Shape } from '../../matrix/limits.js';
import type { HostMatrix } from '../../matrix/types.js';
import { lossOf } from '../../objective/losses/index.js';
import { FIRST_RANK, type Options } from '../../options/table.js';
import type { Warn } from '../../util/warn.js';
import { shareThread } from '../../util/yield.js';
import { fitOnHost, type HostFit } from '../solve.js';
import { neededOnly, type Fit } from './needed.js';

const QUIET = { restarts: 1, onWarning() {}, onDiagnostic: undefined, onIteration: shareThread };

export const countStarts = (restarts?: Options['restarts']): number =>
  Number(restarts) > 1 ? Number(restarts) : 10;

/** Past this rank, the factors would have half as many numbers as the data. */
export const mostRank = ([features, samples]: Shape): number =>
  Math.max(Math.floor((features * samples) / (features + samples) / 2), 1);

/**
 * The fit from each start, and a way to further fits under the same options. If it `findsRank`, a
 * start has components to spare, and keeps those that the data needs.
 */
export async function fitStarts(
  V: HostMatrix,
  given: FactorizeOptions,
  findsRank: boolean,
  onFallback: Warn,
) {
  const { seed = 0, signal, onIteration } = given;
  let options: FactorizeOptions;
  const fit: Fit = (data, own) => fitOnHost(data, { ...options, ...own }, { onFallback });

  async function start(restart: number): Promise<HostFit> {
    const loss = lossOf(options.loss, options.dispersion);
    const own: Partial<FactorizeOptions> = {
      seed: seed + restart,
      onIteration: (progress) => onIteration?.({ ...progress, restart }) ?? shareThread(),
    };
    let run = await fit(V, own);
    while (findsRank && !signal?.aborted) {
      const init = await neededOnly(V, run, loss, fit);
      const [, rank] = init.W.shape;
      if (rank === run.W.shape[1] || signal?.aborted) break;
      run = await fit(V, { ...own, rank, init });
    }
    return run;
  }

  const runs: HostFit[] = [];
  for (let rank = findsRank ? FIRST_RANK : given.rank; ; rank = Math.ceil(1.5 * rank)) {
    if (findsRank) rank = Math.min(rank, mostRank(V.shape));
    options = await withDispersion(V, { ...given, ...QUIET, rank }, { onFallback });
    const run = await start(0);
    if (!runs[0] || !signal?.aborted) runs[0] = run;
    const hasSpare = run.W.shape[1] < 0.8 * rank;
    if (!findsRank || hasSpare || rank === mostRank(V.shape) || signal?.aborted) break;
  }
  while (runs.length < countStarts(given.restarts) && !signal?.aborted) {
    const run = await start(runs.length);
    if (!signal?.aborted) runs.push(run);
  }
  return { runs, fit };
}
