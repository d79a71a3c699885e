import { gram, modelAt } from '../../fit/exact-cost.js';
import { storedFor } from '../../fit/loss-data.js';
import { betaOf } from '../../fit/loss.js';
import { applyWeights, weightFinder } from '../../fit/weights.js';
import type { Pair } from '../../engines/engine.js';
import { transposeDense, type DenseMatrix } from '../../matrix/dense.js';
import { forEachEntry } from '../../matrix/input.js';
import { MIN_SHARE } from '../../solvers/constants.js';
import { columnSums, sum } from '../../util/numbers.js';
import type { Settings } from '../options.js';
import type { Samples } from '../samples.js';

/** A denominator further than this from 1 leaves float32 no room for the sums over batches. */
export const DENOMINATOR_RANGE = 1e32;

/**
 * The denominators of the dictionary's multiplicative update, under any loss and penalties. Above
 * β = 1 they grow with a feature's own entries. That is divided out, so that the batches in which
 * a rare feature was still absent keep their say.
 */
export function betaDenominator(samples: Samples, { W, H }: Pair<DenseMatrix>, settings: Settings) {
  const { rank, l1W, l2W } = settings;
  const beta = betaOf(settings.loss);
  const sizes = columnSums(W.values, rank).map((size) => size || 1);
  const parts = W.values.map((value, k) =>
    Math.max(value, (MIN_SHARE * sizes[k % rank]) / W.shape[0]),
  );
  const denominator = slopes(samples, { W: parts, H: transposeDense(H).values }, rank, beta);
  let largest = 0;
  for (let first = 0; first < denominator.length; first += rank) {
    const level = beta > 1 ? sum(sizes.map((size, r) => parts[first + r] / size)) ** (beta - 1) : 1;
    for (let k = first; k < first + rank; k++) {
      denominator[k] = (Math.max(denominator[k], 0) + l1W + l2W * parts[k]) / level;
      largest = Math.max(largest, denominator[k]);
    }
  }
  if (!(largest < DENOMINATOR_RANGE) || (largest > 0 && largest < 1 / DENOMINATOR_RANGE)) {
    throw new RangeError(
      'The data is too large or too small to stream under this loss in float32. Scale it towards 1.',
    );
  }
  return { shape: W.shape, values: Float32Array.from(denominator) };
}

/** (weights · Z^(β−1)) · Hᵀ. At β = 2 it visits only the weights that are stored. */
function slopes(samples: Samples, lines: Pair<Float32Array>, rank: number, beta: number) {
  const V = storedFor(beta, samples.V);
  const { weights, weightUnit } = applyWeights(V, samples.weights, true);
  const totals = new Float64Array(lines.W.length);
  const add = (weight: number, feature: number, sample: number) => {
    const z = weight && modelAt(lines, rank, feature, sample);
    if (z === 0) return;
    const slope = weightUnit * weight * (beta === 2 ? z : beta === 0 ? 1 / z : z ** (beta - 1));
    for (let r = 0; r < rank; r++) totals[feature * rank + r] += slope * lines.H[sample * rank + r];
  };
  if (beta !== 2 && beta !== 1) {
    const weightAt = weights ? weightFinder(weights) : () => 1;
    forEachEntry(V, (_, feature, sample) => add(weightAt(feature, sample), feature, sample));
    return totals;
  }
  if (weights) forEachEntry(weights.matrix, add);
  if (weights?.base === 0) return totals;
  if (beta === 1) {
    const sums = columnSums(lines.H, rank);
    return totals.map((total, k) => total + sums[k % rank]);
  }
  const products = gram(lines.H, rank);
  return totals.map((total, k) => {
    const r = k % rank;
    for (let s = 0; s < rank; s++) total += lines.W[k - r + s] * products[r * rank + s];
    return total;
  });
}
