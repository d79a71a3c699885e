import type { AnyData } from '../../analysis/filter.js';
import { componentSizes } from '../../analysis/shares.js';
import { withDispersion } from '../../fit/factorize.js';
import type { FactorizeOptions } from '../../fit/types.js';
import { isOnDisk, selectLines } from '../../matrix/storage.js';
import type { HostMatrix } from '../../matrix/types.js';
import { lossOf } from '../../objective/losses/index.js';
import { FIRST_RANK, type Options } from '../../options/table.js';
import { range } from '../../util/numbers.js';
import { diagnose, type Warn } from '../../util/warn.js';
import { shareThread } from '../../util/yield.js';
import { fitOnHost, type HostFit } from '../solve.js';
import { neededOnly, type Fit } from './needed.js';
import { dictionaryOf, groupComponents } from './recurring.js';

/** A component recurs if this share of the starts find it. */
const RECURS = 0.5;

export const startsOf = (restarts?: Options['restarts']): number =>
  Number(restarts) > 1 ? Number(restarts) : 10;

/** Whether a consensus can find its own rank, which it does by the likelihood of counts. */
export const findsOwnRank = ({ consensus, loss }: Pick<Options, 'consensus' | 'loss'>): boolean =>
  !!consensus && lossOf(loss).dispersion !== undefined;

/**
 * The components on which several starts agree, largest first, with their codes. If it `findsRank`,
 * each start keeps the components that the data needs, and the result has those that recur. The
 * history is that of the best start.
 */
export async function consensusFit(
  { V, weights }: AnyData,
  given: FactorizeOptions,
  findsRank: boolean,
  warn: Warn,
  onFallback = warn,
): Promise<HostFit> {
  if (weights || isOnDisk(V)) {
    throw new TypeError(
      `A consensus cannot be used with ${weights ? 'weights' : 'a matrix on disk'}.`,
    );
  }
  const { seed = 0, signal, onIteration } = given;
  const quiet = { restarts: 1, onWarning() {}, onDiagnostic: undefined, onIteration: shareThread };
  let options = { ...given, ...quiet };
  const fit: Fit = (data, own) => fitOnHost(data, { ...options, ...own }, { onFallback });
  const [features, samples] = V.shape;
  // Past this, the factors would have half as many numbers as the data.
  const limit = Math.max(Math.floor((features * samples) / (features + samples) / 2), 1);

  async function start(restart: number, rank: number): Promise<HostFit> {
    const own: Partial<FactorizeOptions> = {
      seed: seed + restart,
      onIteration: (progress) =>
        onIteration?.(Object.assign(progress, { restart })) ?? shareThread(),
    };
    let run = await fit(V as HostMatrix, { ...own, rank });
    while (findsRank && !signal?.aborted) {
      const init = await neededOnly(
        V as HostMatrix,
        run,
        lossOf(options.loss, options.dispersion),
        fit,
      );
      if (init.W.shape[1] === rank || signal?.aborted) break;
      rank = init.W.shape[1];
      run = await fit(V as HostMatrix, { ...own, rank, init });
    }
    return run;
  }

  const runs: HostFit[] = [];
  const rankOf = ({ W }: HostFit) => W.shape[1];
  let rank = findsRank ? Math.min(FIRST_RANK, limit) : given.rank;
  // The rank rises until a start has components to spare.
  for (; ; rank = Math.min(Math.ceil(1.5 * rank), limit)) {
    options = await withDispersion(V, { ...given, ...quiet, rank }, { onFallback });
    runs[0] = await start(0, rank);
    if (!findsRank || rank === limit || rankOf(runs[0]) < 0.8 * rank || signal?.aborted) break;
  }
  while (runs.length < startsOf(given.restarts) && !signal?.aborted) {
    const run = await start(runs.length, rank);
    if (!signal?.aborted) runs.push(run);
  }

  const restartCosts = runs.map(({ cost }) => cost);
  const leader = restartCosts.indexOf(Math.min(...restartCosts));
  const all = groupComponents(
    runs.map(({ W }) => W),
    findsRank ? undefined : leader,
  );
  const groups = all.filter(({ stability }, k) => !findsRank || !k || stability >= RECURS);
  const W = dictionaryOf(groups);
  const codes = await fit(V, { rank: groups.length, init: { W }, fixed: { W: true } });
  const sizes = componentSizes(codes);
  const order = range(0, groups.length).sort((a, b) => sizes[b] - sizes[a]);
  const stability = order.map((r) => groups[r].stability);

  runs[leader].diagnostics.filter(({ code }) => code !== 'dead-components').forEach(warn);
  const shaky = range(0, groups.length).filter((r) => stability[r] < RECURS);
  if (shaky.length > 0) {
    const text =
      'Fewer than half of the starts found these components, so read them with caution: ';
    warn(
      diagnose(
        'unstable-components',
        { components: shaky },
        text,
        { kind: 'component', list: shaky },
        '.',
      ),
    );
  }
  if (findsRank && runs.some((run) => rankOf(run) === limit)) {
    const text = `The data needs all ${limit} components that a matrix of its size can show, and may hold more.`;
    warn(diagnose('rank-limit', { limit }, text));
  }
  return {
    ...runs[leader],
    ...{ W: selectLines(W, 1, order), H: selectLines(codes.H, 0, order), stability, restartCosts },
    cost: codes.cost,
    deadComponents: codes.deadComponents.map((r) => order.indexOf(r)),
    ...(signal?.aborted && { stopReason: 'aborted' }),
  };
}
