// Profile likelihood intervals for the shares, under fixed components: docs/algorithms.md#intervals.
import { unlessCounts } from '../fit/diagnostics.js';
import { dispersionOf } from '../fit/dispersion.js';
import { withoutUnseen } from '../fit/unseen.js';
import { columnOf } from '../matrix/column.js';
import type { Pair } from '../matrix/sides.js';
import { isOnDisk } from '../matrix/storage.js';
import type { DenseMatrix, HostMatrix } from '../matrix/types.js';
import { lossOf } from '../objective/losses/index.js';
import type { Options } from '../options/table.js';
import { columnSums, range, scaleColumns, sum } from '../util/numbers.js';
import type { Warn } from '../util/warn.js';
import { shareThread } from '../util/yield.js';
import type { AnyData } from './filter.js';
import { sampleReader } from './prune/samples.js';
import { fitAll, modelOf, type Sample, type Subset } from './prune/subset.js';
import { sampleShares } from './shares.js';

/** The ends of each share's 95% interval, both samples × rank. */
export interface Intervals {
  lower: DenseMatrix;
  upper: DenseMatrix;
  /** The noise that they allow for: a count of mean z has a variance of z + this · z². */
  dispersion: number;
}

interface Choices extends Pick<Options, 'loss' | 'dispersion' | 'signal'> {
  warn: Warn;
  onProgress?(share: number): void;
}

/** The normal's 97.5th percentile, and how near the search comes to it. */
const [REACH, CLOSE] = [1.96, 0.02];
const MOST_TRIALS = 20;

/** Throws unless intervals can be found. The data `isPrepared` if it is scaled or corrected. */
export function checkIntervals(
  { V }: AnyData,
  { loss }: Pick<Choices, 'loss'>,
  isPrepared?: unknown,
) {
  const obstacle =
    (lossOf(loss).dispersion === undefined && `the loss ${loss}`) ||
    (isPrepared && 'a scale or batches') ||
    (isOnDisk(V) && 'a matrix on disk');
  if (obstacle)
    throw new TypeError(`Intervals are for plain counts in memory, and not for ${obstacle}.`);
}

export async function shareIntervals(
  data: AnyData,
  factors: Pair<DenseMatrix>,
  { dispersion, signal, warn, onProgress }: Choices,
): Promise<Intervals> {
  const [rank, count] = factors.H.shape;
  const { weights } = data;
  const V = (await withoutUnseen(data.V, factors.W)) as HostMatrix;
  unlessCounts(V, 'intervals').forEach(warn);
  const sizes = columnSums(factors.W.values, rank);
  const W = {
    ...factors.W,
    values: scaleColumns(
      factors.W.values.slice(),
      sizes.map((it) => it && 1 / it),
    ),
  };
  const sampleAt = sampleReader(V, W, weights);
  const shares = sampleShares(factors);
  const best = range(0, count).map((t) => {
    const code = columnOf(factors.H, t).map((value, r) => value * sizes[r]);
    const least = 1e-4 * sum(code);
    const members = range(0, rank).filter((r) => code[r] > least);
    return { members, amounts: members.map((r) => code[r]) };
  });
  async function eachSample(visit: (t: number) => void) {
    for (let t = 0; t < count; t++) {
      signal?.throwIfAborted();
      if (best[t].members.length > 0) visit(t);
      await shareThread();
    }
  }

  let phi = dispersion ?? 0;
  for (let round = 0; dispersion === undefined && round < 3; round++) {
    const values = new Float32Array(rank * count);
    await eachSample((t) => {
      const { members, amounts } = (best[t] = fitAll(sampleAt(t, phi), best[t]));
      members.forEach((r, k) => (values[r * count + t] = amounts[k]));
    });
    phi = dispersionOf({ V, weights }, { W, H: { shape: [rank, count], values } }, () => false);
  }

  // Nothing is known of an empty sample.
  const [lower, upper] = [0, 1].map((end) => new Float32Array(count * rank).fill(end));
  await eachSample((t) => {
    const sample = sampleAt(t, phi);
    const fit = fitAll(sample, best[t]);
    const reach = REACH * Math.sqrt(misfitOf(sample, fit));
    for (let r = 0; r < rank; r++) {
      const endAt = (bound: number) => (sizes[r] > 0 ? endOf(sample, fit, r, bound, reach) : 0);
      // A pruned or penalised share need not be the likeliest one.
      const share = shares.values[r * count + t];
      lower[t * rank + r] = Math.min(endAt(0), share);
      upper[t * rank + r] = Math.max(endAt(1), share);
    }
    onProgress?.(t / count);
  });
  const shape = [count, rank] as const;
  return { lower: { shape, values: lower }, upper: { shape, values: upper }, dispersion: phi };
}

/** By how much a sample's variance is beyond the cohort's, past three standard errors. At least 1. */
function misfitOf(sample: Sample, { members, amounts }: Subset): number {
  const { counts, noise } = sample;
  const terms = modelOf(sample, members, amounts).flatMap((z, n) => {
    const weight = noise?.weights[n] ?? 1;
    return z < 5 || weight !== 1 ? [] : (counts[n] - z) ** 2 / (z + (noise?.phi ?? 0) * z * z);
  });
  const freedom = terms.length - members.length;
  return freedom > 0 ? Math.max(sum(terms) / freedom / (1 + 3 * Math.sqrt(2 / freedom)), 1) : 1;
}

/** The share of component r, towards `bound`, at which the root of the deviance is `reach`. */
function endOf(sample: Sample, best: Subset, r: number, bound: number, reach: number): number {
  const total = sum(best.amounts);
  const centre = (best.amounts[best.members.indexOf(r)] ?? 0) / total;
  const others = [...sample.parts.keys()].filter((s) => s !== r && sample.parts[s].some(Boolean));
  if (centre === bound || others.length === 0) return centre;
  const kept = best.members.flatMap((s, k) => (others.includes(s) ? k : []));
  let start = {
    members: kept.map((k) => others.indexOf(best.members[k])),
    amounts: kept.map((k) => best.amounts[k] / (1 - centre || 1)),
  };
  const parts = others.map((s) => sample.parts[s].slice());

  // A code with this share of r is any code of the other components, each mixed with r.
  function rootAt(share: number): number {
    const own = sample.parts[r];
    others.forEach((s, k) => {
      const [from, to] = [sample.parts[s], parts[k]];
      for (let n = 0; n < to.length; n++) to[n] = from[n] * (1 - share) + own[n] * share;
    });
    const prices = Float64Array.from(
      others,
      (s) => sample.prices[s] * (1 - share) + sample.prices[r] * share,
    );
    const fit = fitAll({ ...sample, parts, prices }, start);
    if (fit.cost < Infinity) start = fit;
    return Math.sqrt(2 * Math.max(fit.cost - best.cost, 0));
  }

  // The root is nearly linear in the distance, or its square is, so it is sought on logarithms.
  const room = Math.abs(bound - centre);
  const at = (distance: number) =>
    distance < room ? centre + Math.sign(bound - centre) * distance : bound;
  let [inside, outside, power] = [0, Infinity, 1];
  let distance = Math.min(2 * Math.sqrt((centre + 0.01) / total), room);
  let last: number[] | undefined;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const root = rootAt(at(distance));
    if (Math.abs(root - reach) < CLOSE || (distance === room && root < reach)) break;
    if (root < reach) inside = distance;
    else outside = distance;
    const slope = last && Math.log(root / last[1]) / Math.log(distance / last[0]);
    if (slope! > 0.3) power = slope!;
    last = [distance, root];
    const next = Math.min(distance * Math.min((reach / root) ** (1 / power), 30), room);
    distance = next > inside && next < outside ? next : (inside + outside) / 2;
  }
  return at(distance);
}
