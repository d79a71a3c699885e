// Factors from the kinds of sample that batches share. A batch's totals alone would take a kind that
// only it has for a batch effect.
import { leadersOf } from '../../analysis/share-summaries.js';
import { columnOf } from '../../matrix/column.js';
import { forEachEntry, selectLines } from '../../matrix/storage.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { addTimes, dot, range, sum } from '../../util/numbers.js';
import { shareThread } from '../../util/yield.js';
import { ratio } from './batch-factors.js';
import { batchSizes, ones, tallyFeatures, type Scaling } from './scaling.js';

const ROUNDS = 4;
/** A pair's weight falls by e at this share of the usual distance between a batch's own clusters. */
const BANDWIDTH = 0.2;
/** A cluster that is this share of that distance further from its match than the best is of a new kind. */
const NOVEL = 0.5;
/** Later batches are matched with at most this many clusters for each component. */
const POOL = 4;

/** The samples of one batch that one component leads. */
interface Cluster {
  /** Each feature's total, over its batch's factor. */
  totals: Float64Array;
  mass: number;
  /** The roots of its scaled shares, so that distances are Hellinger's. */
  point: Float64Array;
}

const distance = (a: Cluster, b: Cluster) => Math.max(1 - dot(a.point, b.point), 0);

/** The mean distance between two clusters of one set, by mass. */
function usualDistance(...sets: Cluster[][]): number {
  const pairs = sets.flatMap((set) => set.flatMap((a, i) => set.slice(0, i).map((b) => [a, b])));
  const weights = pairs.map(([a, b]) => a.mass * b.mass);
  return sum(pairs.map(([a, b], k) => weights[k] * distance(a, b))) / sum(weights);
}

/** features × rank: the totals of the `samples` that each component leads. */
export function clusterTotals(
  V: HostMatrix,
  shares: DenseMatrix,
  samples = range(0, V.shape[1]),
): DenseMatrix {
  const [[, rank], leaders] = [shares.shape, leadersOf(selectLines(shares, 0, samples))];
  const totals = new Float64Array(V.shape[0] * rank);
  forEachEntry(selectLines(V, 1, samples), (value, n, k) => {
    if (leaders[k] >= 0) totals[n * rank + leaders[k]] += value;
  });
  return { shape: [V.shape[0], rank], values: Float32Array.from(totals) };
}

/**
 * Matches each batch, the largest first, to the clusters of those before it and to any `known` ones.
 * V has no missing entries, and `shares` is samples × rank. `gaps` has each batch's least distance
 * from those clusters before it was corrected, over the usual.
 */
export async function matchBatches(
  V: HostMatrix,
  scaling: Scaling,
  shares: DenseMatrix,
  known?: DenseMatrix,
): Promise<{ factors: DenseMatrix; gaps: number[] }> {
  const [[features, samples], [, rank]] = [V.shape, shares.shape];
  const sizes = batchSizes(scaling);
  const factors = ones(features, sizes.length);
  const { sums, counts } = await tallyFeatures(V, { ...scaling, factors });
  const clusterOf = (totals: Float64Array): Cluster => {
    const scaled = totals.map((total, n) => total / scaling.features[n]);
    const whole = sum(scaled);
    return { totals, mass: sum(totals), point: scaled.map((it) => Math.sqrt(it / whole)) };
  };
  const clustersOf = (totals: DenseMatrix) =>
    range(0, totals.shape[1])
      .map((r) => clusterOf(Float64Array.from(columnOf(totals, r))))
      .filter(({ mass }) => mass > 0);

  const gaps = sizes.map(() => 0);
  let pool = known ? clustersOf(known) : [];
  for (const batch of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const members = range(0, samples).filter((t) => scaling.batchOf[t] === batch);
    let own = clustersOf(clusterTotals(V, shares, members));
    const usual = usualDistance(pool, own) || Number.EPSILON;
    const factor = new Float64Array(features).fill(1);
    for (let round = 0; pool.length > 0 && own.length > 0; round++) {
      const distances = own.map((a) => pool.map((b) => distance(a, b) / usual));
      const nearest = distances.map((row) => Math.min(...row));
      const least = Math.min(...nearest);
      if (round === 0) gaps[batch] = least;
      if (round === ROUNDS) {
        own = own.filter((_, k) => nearest[k] - least > NOVEL);
        break;
      }
      const weights = distances.map((row) => row.map((it) => Math.exp((least - it) / BANDWIDTH)));
      const { observed, expected } = matchedTotals(own, pool, weights);
      const change = factor.map(
        (old, n) => ratio(observed[n] * old, expected[n], sums[n] / counts[n]) / old,
      );
      change.forEach((times, n) => (factors.values[n * sizes.length + batch] = factor[n] *= times));
      own = own.map(({ totals }) => clusterOf(totals.map((total, n) => total / change[n])));
      await shareThread();
    }
    pool = [...pool, ...own].sort((a, b) => b.mass - a.mass).slice(0, POOL * rank);
  }
  return { factors, gaps };
}

/** The totals of as much of each cluster as is matched, and of as much of what it is matched with. */
function matchedTotals(own: Cluster[], pool: Cluster[], likeness: number[][]) {
  const [observed, expected] = [0, 0].map(() => new Float64Array(own[0].totals.length));
  const taken = pool.map(() => 0);
  own.forEach((cluster, i) => {
    const weights = pool.map(({ mass }, j) => likeness[i][j] * Math.min(mass, cluster.mass));
    const [matched, whole] = [Math.max(...weights), sum(weights) || 1];
    addTimes(observed, matched / cluster.mass, cluster.totals);
    weights.forEach((weight, j) => (taken[j] += (matched * weight) / whole));
  });
  pool.forEach(({ mass, totals }, j) => addTimes(expected, taken[j] / mass, totals));
  return { observed, expected };
}
