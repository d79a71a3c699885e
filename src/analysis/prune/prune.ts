import { unlessCounts } from '../../fit/diagnostics.js';
import { columnOf } from '../../matrix/column.js';
import type { Pair } from '../../matrix/sides.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { objectiveOf, termsOf, type Objective } from '../../objective/objective.js';
import { columnSums, range, sum } from '../../util/numbers.js';
import type { Warn } from '../../util/warn.js';
import { shareThread } from '../../util/yield.js';
import { measureFit } from '../quality.js';
import { sampleReader } from './samples.js';
import { searchSubsets } from './search.js';
import { fitSubset, type Subset } from './subset.js';

export interface PruneOptions {
  /** The least by which a component must lower a sample's cost, or how to set that for counts. */
  prune: true | number | 'cohort';
  weights?: HostMatrix;
  objective?: Objective;
  /** The samples that are not reached by then keep the codes that they had. */
  signal?: AbortSignal;
  warn: Warn;
  /** Called with the share of the work that is done. */
  onPruning?(share: number): void;
}

/** Components under this share of a sample do not start in its subset, unless nothing else will do. */
const LEAST_SHARE = 1e-4;
/** Few degrees of freedom say little of the noise, so this many more vote for the loss's own. */
const PRIOR_FREEDOM = 10;
/** What a component that half the cohort has must gain, and the searches for each sample. */
const COHORT = { gain: 1.5, rounds: 3 };

/**
 * The cost of counts is their negative log-likelihood, and noise alone leaves 1/2 for each degree of
 * freedom. A sample that all the components together fit worse than that has more for useless ones
 * to pick up, and its bar rises by this factor.
 */
const excessOf = (misfit: number, freedom: number): number =>
  Math.max((2 * misfit + PRIOR_FREEDOM) / (Math.max(freedom, 0) + PRIOR_FREEDOM), 1);

/**
 * The gain that is asked of a component which `users` of so many `others` have. With no others it is
 * log(rank) + 1, since the best of `rank` useless components gains about log(rank) by chance.
 */
function gainFor(rank: number, users: number, others: number): number {
  const share = (users + 1 / (1 + rank * Math.exp(1 - COHORT.gain))) / (others + 1);
  return Math.max(COHORT.gain + Math.log((1 - share) / share), 0);
}

/**
 * Codes in which each sample uses only the components that it needs, and exactly 0 of the others.
 * H is the best code from all of them. V has zeros in the features that no component has.
 */
export async function pruneCodes(
  V: HostMatrix,
  { W, H }: Pair<DenseMatrix>,
  { prune, weights, objective = objectiveOf({}), signal, warn, onPruning }: PruneOptions,
): Promise<DenseMatrix> {
  const [rank, count] = H.shape;
  const { loss } = objective;
  const isGiven = typeof prune === 'number';
  if (!isGiven) {
    for (const doubt of unlessCounts(
      V,
      'prune',
      'Give counts, or a least gain that suits its scale.',
    ))
      warn(doubt);
  }
  const { cost: misfits } = measureFit(V, { W, H }, weights, loss).samples;
  const sampleAt = sampleReader(V, W, weights, termsOf(objective, 'H').linear);
  const [sizes, all] = [columnSums(W.values, rank), range(0, rank)];
  const chosen: (Subset & { excess: number })[] = [];

  function startOf(t: number, sample: ReturnType<typeof sampleAt>) {
    const [code, total] = [columnOf(H, t), sum(sample.counts)];
    const prices = sample.noise ? sizes : sample.prices;
    const above = (share: number) => {
      const members = all.filter((r) => code[r] * prices[r] > share * total);
      return fitSubset(
        sample,
        members,
        members.map((r) => code[r]),
      );
    };
    const start = above(LEAST_SHARE);
    const excess = excessOf(misfits[t], sample.features - start.members.length);
    return { ...(start.cost < Infinity ? start : above(0)), excess };
  }

  const rounds = prune === 'cohort' ? COHORT.rounds : 1;
  for (let round = 0; round < rounds; round++) {
    const users = all.map((r) => chosen.filter(({ members }) => members.includes(r)).length);
    const others = Math.max(chosen.filter(({ members }) => members.length > 0).length - 1, 0);
    for (let t = 0; t < count && !signal?.aborted; t++) {
      const sample = sampleAt(t, loss.dispersion);
      const { excess, ...start } = chosen[t] ?? startOf(t, sample);
      const gains = all.map((r) => {
        const gain = gainFor(rank, Math.max(users[r] - +start.members.includes(r), 0), others);
        return isGiven ? prune : excess * gain;
      });
      chosen[t] = {
        ...(start.members.length ? searchSubsets(sample, start, gains) : start),
        excess,
      };
      onPruning?.((round + (t + 1) / count) / rounds);
      await shareThread();
    }
  }

  const values = H.values.slice();
  chosen.forEach((subset, t) => {
    // Under KL the amounts add up to the sample's total.
    const { members, amounts } = loss.dispersion
      ? fitSubset(sampleAt(t), subset.members, subset.amounts)
      : subset;
    for (const r of all) values[r * count + t] = amounts[members.indexOf(r)] ?? 0;
  });
  return { shape: H.shape, values };
}
