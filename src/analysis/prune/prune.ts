import { applyWeights } from '../../fit/weights.js';
import type { Pair } from '../../matrix/sides.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { forEachEntry, storageOf } from '../../matrix/storage.js';
import { termsOf, type Objective } from '../../objective/objective.js';
import { columnSums, sum } from '../../util/numbers.js';
import { diagnose, type Warn } from '../../util/warn.js';
import { shareThread } from '../../util/yield.js';
import { measureFit } from '../quality.js';
import { searchSubsets } from './search.js';
import { fitSubset, type Sample } from './subset.js';

export interface PruneOptions {
  /** The least by which a component must lower a sample's cost; `true` suits counts. */
  prune: true | number;
  weights?: HostMatrix;
  objective?: Objective;
  /** The samples that are not reached by then keep the codes that they had. */
  signal?: AbortSignal;
  warn: Warn;
}

/** Components under this share of a sample do not start in its subset, unless nothing else will do. */
const LEAST_SHARE = 1e-4;
/** Few degrees of freedom say little of the noise, so this many more vote for counting noise. */
const PRIOR_FREEDOM = 10;

/**
 * The KL cost of counts is their negative log-likelihood, and the best of `rank` useless components
 * gains about log(rank) of it by chance. Counting noise alone leaves a cost of 1/2 for each degree
 * of freedom. A sample that all the components together fit worse than that has more for useless
 * ones to pick up, and the bar rises in proportion.
 */
function defaultGain(rank: number, misfit: number, freedom: number): number {
  const dispersion = (2 * misfit + PRIOR_FREEDOM) / (Math.max(freedom, 0) + PRIOR_FREEDOM);
  return (Math.log(rank) + 1) * Math.max(dispersion, 1);
}

/**
 * Codes in which each sample uses only the components that it needs, and exactly 0 of the others.
 * H is the best code from all of them. V has zeros in the features that no component has.
 */
export async function pruneCodes(
  V: HostMatrix,
  { W, H }: Pair<DenseMatrix>,
  { prune, weights, objective, signal, warn }: PruneOptions,
): Promise<DenseMatrix> {
  const [rank, count] = H.shape;
  if (prune === true && V.values.some((value) => value % 1 > 0)) {
    warn(
      diagnose(
        'not-counts',
        {},
        { option: 'prune' },
        ' weighs the evidence as if the data were counts, but not all of it is whole numbers. ' +
          'Give counts, or a least gain that suits its scale.',
      ),
    );
  }
  const { cost: misfits } = measureFit(V, { W, H }, weights).samples;
  const sampleAt = sampleReader(V, W, weights, objective ? termsOf(objective, 'H').linear : 0);
  const values = H.values.slice();
  for (let t = 0; t < count && !signal?.aborted; t++) {
    const sample = sampleAt(t);
    const code = Array.from({ length: rank }, (_, r) => H.values[r * count + t]);
    const total = sum(sample.counts);
    const startAbove = (share: number) => {
      const members = [...code.keys()].filter((r) => code[r] * sample.prices[r] > share * total);
      const amounts = members.map((r) => code[r]);
      return fitSubset(sample, members, amounts);
    };
    const start = startAbove(LEAST_SHARE);
    const freedom = sample.features - start.members.length;
    const gain = prune === true ? defaultGain(rank, misfits[t], freedom) : prune;
    const best = searchSubsets(sample, start.cost < Infinity ? start : startAbove(0), gain);
    for (let r = 0; r < rank; r++)
      values[r * count + t] = best.amounts[best.members.indexOf(r)] ?? 0;
    await shareThread();
  }
  return { shape: H.shape, values };
}

function sampleReader(
  V: HostMatrix,
  W: DenseMatrix,
  given: HostMatrix | undefined,
  penalty: number,
) {
  const [rank, count] = [W.shape[1], V.shape[1]];
  const { data, weights, weightUnit } = applyWeights(V, given, true);
  const base = weights?.base ?? 1;
  const totals = columnSums(W.values, rank).map((total) => total * base);
  const prices = Array.from({ length: count }, () => totals.slice());
  // A feature that is missing, or that no component has, cannot be misfitted.
  const isUsed = Array.from(storageOf(W).totals(0), (total) => total > 0);
  const features = new Float64Array(count).fill(base * isUsed.filter(Boolean).length);
  if (weights) {
    forEachEntry(weights.matrix, (weight, feature, t) => {
      if (isUsed[feature]) features[t] += Math.sign(base + weight) - base;
      for (let r = 0; r < rank; r++) prices[t][r] += weight * W.values[feature * rank + r];
    });
  }
  const columns = storageOf(data).columns();
  return (t: number): Sample & { features: number } => {
    const { values, indices } = columns[t];
    const places = [...values.keys()].filter((k) => values[k] > 0);
    const rows = places.map((k) => indices?.[k] ?? k);
    return {
      features: features[t],
      counts: new Float64Array(places.map((k) => values[k] * weightUnit)),
      parts: Array.from(
        totals,
        (_, r) => new Float64Array(rows.map((n) => W.values[n * rank + r])),
      ),
      prices: prices[t].map((price) => price * weightUnit + penalty),
    };
  };
}
