import { transposeDense } from '../../matrix/dense.js';
import { forEachEntry } from '../../matrix/storage.js';
import type { DenseMatrix } from '../../matrix/types.js';
import type { LossFunction } from '../../objective/losses/index.js';
import {
  isPlainKl,
  objectiveOf,
  optionsOf,
  penaltiesOn,
  termsOf,
} from '../../objective/objective.js';
import { columnSums, sum } from '../../util/numbers.js';
import { encodeRoughly } from '../encode.js';
import type { Settings } from '../options.js';
import type { Samples } from '../samples.js';
import { solve } from '../solve.js';
import { denominatorOf } from './denominator.js';

// Online expectation-maximization (Cappé and Moulines, 2009). A multiplicative update sets each
// entry of the dictionary to a ratio of two sums over the samples. Updates from separate batches
// therefore combine exactly, as a mean weighted by their denominators.

/** A dictionary, and the weight of each of its entries. */
export interface Estimate {
  dictionary: DenseMatrix;
  /**
   * The sum of the component's codes over the samples that had the feature, plus the penalty.
   * For other costs than plain KL, see ./denominator.ts.
   */
  denominator: DenseMatrix;
}

/** How many samples' worth of doubt there is, at first, about where a feature belongs. */
export const DOUBT = 3;

/** The settings for `share` of the data, which bears that share of the dictionary's penalties. */
export function forShare(settings: Settings, share: number): Settings {
  const own = { ...settings };
  for (const { option } of penaltiesOn(settings.objective, 'W')) own[option] *= share;
  return { ...own, objective: objectiveOf(own) };
}

/** What a batch, `share` of the data, makes of `dictionary`, and the batch's cost before that. */
export async function estimateFrom(
  samples: Samples,
  dictionary: DenseMatrix,
  settings: Settings,
  share: number,
  doubt: number,
): Promise<Estimate & { cost: number; codes: DenseMatrix }> {
  const { fixedComponents } = settings;
  const own = forShare(settings, share);
  const W = revived(dictionary, samples, fixedComponents, doubt);
  const H = await encodeRoughly(samples, W, settings);
  const step = await solve(samples, settings, {
    init: { W, H },
    fixed: { W: fixedComponents, H: true },
    solver: 'mu',
    // Codes of zeros say nothing of W, and a step would lift it to a floor that has no bound.
    maxIterations: H.values.some((code) => code > 0) ? 1 : 0,
    ...optionsOf(own.objective),
  });
  return {
    dictionary: step.W,
    denominator: isPlainKl(own.objective)
      ? klDenominator(samples, H, own)
      : denominatorOf(samples, { W, H }, own),
    cost: step.history[0],
    codes: H,
  };
}

/**
 * The weighted mean of two estimates, with the weights of the first multiplied by `keep`. Where
 * an update takes a root of its ratio, the mean is of the matching power.
 */
export function merge(past: Estimate, keep: number, next: Estimate, loss: LossFunction): Estimate {
  const power = 1 / loss.muExponent(false);
  const { shape, values: before } = past.dictionary;
  const [after, held, added] = [
    next.dictionary.values,
    past.denominator.values,
    next.denominator.values,
  ];
  const values = before.slice();
  const denominator = new Float32Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const total = keep * held[k] + added[k];
    denominator[k] = total;
    if (!(total > 0)) continue;
    const share = added[k] / total;
    if (power === 1) values[k] += share * (after[k] - before[k]);
    else values[k] = ((1 - share) * before[k] ** power + share * after[k] ** power) ** (1 / power);
  }
  return { dictionary: { shape, values }, denominator: { shape, values: denominator } };
}

/** For a dictionary with no record: `times` the batch's denominator, spread evenly over components. */
export function assumeDenominator(
  dictionary: DenseMatrix,
  batch: Estimate,
  times: number,
  loss: LossFunction,
): Estimate {
  const { shape } = dictionary;
  const [features, rank] = shape;
  const sizes = columnSums(dictionary.values, rank);
  if (!loss.usesKlKernels) {
    // Each feature then has a denominator of its own size.
    const values = batch.denominator.values.slice();
    for (let first = 0; first < values.length; first += rank) {
      const own = sum(sizes.map((size, r) => size * values[first + r]));
      sizes.forEach((size, r) => (values[first + r] = size && (times * own) / (rank * size)));
    }
    return { dictionary, denominator: { shape, values } };
  }
  const whole = sum(columnSums(batch.denominator.values, rank).map((total, r) => total * sizes[r]));
  const each = sizes.map((size) => (size > 0 ? (times * whole) / (features * rank * size) : 0));
  return { dictionary, denominator: repeated(each, features) };
}

/**
 * Multiplicative updates are slow to raise an entry from near zero, so a rare word would stay
 * with the topic that met it first. Every component is therefore given a share of each feature:
 * `doubt` over the number of the batch's samples that have it. A feature that all of them have is
 * in no doubt, and a share of it would only blur a close fit.
 */
function revived(
  { shape, values }: DenseMatrix,
  { V }: Samples,
  fixed: readonly number[],
  doubt: number,
): DenseMatrix {
  const [features, rank] = shape;
  const witnesses = new Int32Array(features);
  forEachEntry(V, (value, feature) => (witnesses[feature] += value > 0 ? 1 : 0));
  const sizes = columnSums(values, rank);
  const inverses = sizes.map((size) => (size > 0 ? 1 / (size * rank) : 0));
  const floors = sizes.map((size, r) => (fixed.includes(r) ? 0 : size));
  const raised = values.slice();
  witnesses.forEach((count, feature) => {
    if (count === 0) return;
    const first = feature * rank;
    let mean = 0;
    for (let r = 0; r < rank; r++) mean += values[first + r] * inverses[r];
    const rarity = 1 - count / (V.shape[1] + 1);
    const floor = mean * rarity * Math.min(doubt / count, 1);
    for (let r = 0; r < rank; r++)
      raised[first + r] = Math.max(values[first + r], floor * floors[r]);
  });
  return { shape, values: raised };
}

function klDenominator(
  { V, weights }: Samples,
  H: DenseMatrix,
  { rank, objective, missing }: Settings,
) {
  const { linear } = termsOf(objective, 'W');
  const codes = transposeDense(H).values;
  const base = weights ? new Float64Array(rank) : columnSums(codes, rank);
  const denominator = repeated(
    base.map((total) => total + linear),
    V.shape[0],
  );
  const { values } = denominator;
  const add = (weight: number, feature: number, sample: number) => {
    for (let r = 0, k = feature * rank; r < rank; r++, k++) {
      values[k] = Math.max(values[k] + weight * codes[sample * rank + r], 0);
    }
  };
  const gaps = new Set<number>();
  const [, count] = V.shape;
  if (missing) {
    forEachEntry(V, (value, feature, sample) => {
      if (!Number.isNaN(value)) return;
      if (weights) gaps.add(feature * count + sample);
      else add(-1, feature, sample);
    });
  }
  if (weights) {
    forEachEntry(weights, (weight, feature, sample) => {
      if (!gaps.has(feature * count + sample)) add(weight, feature, sample);
    });
  }
  return denominator;
}

function repeated(row: Float64Array, count: number): DenseMatrix {
  const values = new Float32Array(count * row.length);
  const single = Float32Array.from(row);
  for (let first = 0; first < values.length; first += row.length) values.set(single, first);
  return { shape: [count, row.length], values };
}
