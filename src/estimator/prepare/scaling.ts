// What each entry is divided by before a fit: its feature's scale, its feature's factor in its
// batch, and its sample's scale. Zeros stay zeros, so sparse data stays sparse.
import { visitEntries } from '../../analysis/by-blocks.js';
import type { Side } from '../../matrix/sides.js';
import type { AnyMatrix, DenseMatrix, Replace } from '../../matrix/types.js';
import type { Scale } from '../../options/table.js';
import { sum } from '../../util/numbers.js';

export interface Correction {
  /** features × batches */
  factors: DenseMatrix;
  /** Each sample's column of `factors`. */
  batchOf: Int32Array;
}

export interface Scaling extends Correction {
  features: Float32Array;
  samples: Float64Array;
}

/** A variance is raised by this times the square of the feature's mean entry above 0. */
const FLOOR = 0.1;
/** A spread is multiplied by 1 + this times the variance of the feature's log factor. */
const BATCH_SPREAD = 10;

export const ones = (rows: number, columns: number): DenseMatrix => ({
  shape: [rows, columns],
  values: new Float32Array(rows * columns).fill(1),
});

export function batchSizes({ factors, batchOf }: Correction): number[] {
  const sizes = new Array<number>(factors.shape[1]).fill(0);
  for (const batch of batchOf) sizes[batch]++;
  return sizes;
}

/** The prepared entries, of all the data or of a block that begins at sample `first`. */
export function dividedBy({ features, samples, factors, batchOf }: Scaling, first = 0): Replace {
  const [[, batches], { values }] = [factors.shape, factors];
  return (value, n, t) =>
    value / (features[n] * samples[first + t] * values[n * batches + batchOf[first + t]]);
}

/** W or H with each feature's or sample's scale applied: -1 prepares it, and 1 undoes that. */
export function rescale(
  { features, samples }: Pick<Scaling, 'features' | 'samples'>,
  side: Side,
  { shape, values }: DenseMatrix,
  power: 1 | -1,
): DenseMatrix {
  const scaleAt = (k: number) =>
    side === 'W' ? features[Math.floor(k / shape[1])] : samples[k % shape[1]];
  return { shape, values: values.map((it, k) => (power > 0 ? it * scaleAt(k) : it / scaleAt(k))) };
}

/** Each feature's count of entries above 0 and of missing ones, and its corrected sums. */
export async function tallyFeatures(V: AnyMatrix, { factors, batchOf }: Correction) {
  const [counts, gaps, sums, squares] = [0, 0, 0, 0].map(() => new Float64Array(V.shape[0]));
  await visitEntries(V, (given, n, t) => {
    if (Number.isNaN(given)) gaps[n]++;
    if (!(given > 0)) return;
    const value = given / factors.values[n * factors.shape[1] + batchOf[t]];
    counts[n]++;
    sums[n] += value;
    squares[n] += value * value;
  });
  return { counts, gaps, sums, squares };
}

async function featureScales(V: AnyMatrix, scale: Scale, correction: Correction) {
  const [length, samples] = V.shape;
  if (scale === 'none') return new Float32Array(length).fill(1);
  const { counts, gaps, sums, squares } = await tallyFeatures(V, correction);
  const weights = batchSizes(correction).map((size) => size / samples);
  return Float32Array.from(counts, (count, n) => {
    const present = samples - gaps[n];
    if (scale === 'tfidf') return 1 / (1 + Math.log((1 + present) / (1 + count)));
    const variance = Math.max(squares[n] / present - (sums[n] / present) ** 2, 0);
    const logs = weights.map((_, b) => Math.log(correction.factors.values[n * weights.length + b]));
    const mean = sum(logs.map((log, b) => weights[b] * log));
    const between = sum(logs.map((log, b) => weights[b] * (log - mean) ** 2));
    const spread = Math.sqrt(variance + FLOOR * (sums[n] / count) ** 2);
    return Math.fround(spread * (1 + BATCH_SPREAD * between)) || 1;
  });
}

/** The scaling of V. Its features' scales are learned from it, unless a model has them. */
export async function scalingOf(
  V: AnyMatrix,
  scale: Scale,
  correction: Correction,
  known?: Float32Array,
): Promise<Scaling> {
  const features = known ?? (await featureScales(V, scale, correction));
  const scaling = { ...correction, features, samples: new Float64Array(V.shape[1]).fill(1) };
  if (scale !== 'tfidf') return scaling;
  const [weighted, squares] = [dividedBy(scaling), new Float64Array(V.shape[1])];
  await visitEntries(V, (value, n, t) => (squares[t] += weighted(value, n, t) ** 2 || 0));
  // Documents are cut to the median length, which the features' scales make 1. Shorter ones are
  // mostly noise, and are not stretched.
  const filled = squares.filter(Boolean).sort();
  const unit = known ? 1 : Math.sqrt(filled[filled.length >> 1] ?? 1);
  return {
    ...correction,
    features: features.map((it) => it * unit),
    samples: squares.map((square) => Math.max(Math.sqrt(square) / unit, 1)),
  };
}
