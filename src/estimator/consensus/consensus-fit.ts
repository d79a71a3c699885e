import type { AnyData } from '../../analysis/filter.js';
import { componentSizes } from '../../analysis/shares.js';
import { dispersionOf } from '../../fit/dispersion.js';
import type { FactorizeOptions } from '../../fit/types.js';
import { isOnDisk, selectLines } from '../../matrix/storage.js';
import { lossOf } from '../../objective/losses/index.js';
import type { Options } from '../../options/table.js';
import { range } from '../../util/numbers.js';
import { diagnose, type Warn } from '../../util/warn.js';
import type { HostFit } from '../solve.js';
import { dictionaryOf, groupComponents } from './recurring.js';
import { fitStarts, mostRank } from './starts.js';

/** A component recurs if this share of the starts find it. */
const RECURS = 0.5;
/** The consensus may cost this many times as much as the best start. */
const MOST_EXCESS = 1.25;

/** Whether a consensus can find its own rank, which it does by the likelihood of counts. */
export const findsOwnRank = ({ consensus, loss }: Pick<Options, 'consensus' | 'loss'>): boolean =>
  !!consensus && lossOf(loss).dispersion !== undefined;

/**
 * The components on which several starts agree, largest first, with their codes. If it `findsRank`,
 * it has only those that recur. The history is that of the best start.
 */
export async function consensusFit(
  { V, weights }: AnyData,
  options: FactorizeOptions,
  findsRank: boolean,
  warn: Warn,
  onFallback = warn,
): Promise<HostFit> {
  if (weights || isOnDisk(V) || options.init === 'nndsvd') {
    throw new TypeError('A consensus needs random starts, and data in memory with no weights.');
  }
  const { runs, fit } = await fitStarts(V, options, findsRank, onFallback);
  const restartCosts = runs.map(({ cost }) => cost);
  const leader = restartCosts.indexOf(Math.min(...restartCosts));
  const all = groupComponents(
    runs.map(({ W }) => W),
    findsRank ? undefined : leader,
  );
  const groups = all.filter(({ stability }, k) => !findsRank || !k || stability >= RECURS);
  // An abort must still leave codes.
  const given = {
    rank: groups.length,
    init: { W: dictionaryOf(groups) },
    fixed: { W: true },
    signal: undefined,
  };
  let codes = await fit(V, given);
  // Against the cost of a start, too, as that of an exact fit is only rounding.
  const excess = codes.cost / (restartCosts[leader] + 1e-3 * runs[leader].history[0]);
  if (findsRank && codes.dispersion !== options.dispersion) {
    // The spare components took up some of the noise.
    const dispersion = dispersionOf({ V }, await fit(V, { ...given, logH: 0 }), () => true);
    codes = await fit(V, { ...given, dispersion });
  }
  const sizes = componentSizes(codes);
  const order = range(0, groups.length).sort((a, b) => sizes[b] - sizes[a]);
  // One start agrees with nothing.
  const stability = order.map((r) => (runs.length > 1 ? groups[r].stability : 0));

  runs[leader].diagnostics.filter(({ code }) => code !== 'dead-components').forEach(warn);
  const components = range(0, groups.length).filter((r) => stability[r] < RECURS);
  if (components.length > 0) {
    const text =
      'Fewer than half of the starts found these components, so read them with caution: ';
    warn(
      diagnose(
        'unstable-components',
        { components },
        text,
        { kind: 'component', list: components },
        '.',
      ),
    );
  }
  if (excess > MOST_EXCESS) {
    const text =
      'The starts disagree so much that their consensus fits clearly worse than the best of them.';
    warn(diagnose('poor-consensus', { excess }, text));
  }
  const limit = mostRank(V.shape);
  if (findsRank && runs.filter(({ W }) => W.shape[1] === limit).length >= RECURS * runs.length) {
    const text = `A matrix of this size can show only ${limit} components, and the data may hold more.`;
    warn(diagnose('rank-limit', { limit }, text));
  }
  return {
    ...runs[leader],
    ...{
      W: selectLines(codes.W, 1, order),
      H: selectLines(codes.H, 0, order),
      stability,
      restartCosts,
    },
    ...{ cost: codes.cost, dispersion: codes.dispersion },
    deadComponents: codes.deadComponents.map((r) => order.indexOf(r)),
    ...(options.signal?.aborted && { stopReason: 'aborted' }),
  };
}
