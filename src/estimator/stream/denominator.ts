import { gram, modelAt } from '../../fit/exact-cost.js';
import { asPlanned } from '../../fit/loss-data.js';
import { applyWeights, weightFinder } from '../../fit/weights.js';
import { transposeDense } from '../../matrix/dense.js';
import { forEachEntry } from '../../matrix/storage.js';
import type { Pair } from '../../matrix/sides.js';
import type { DenseMatrix } from '../../matrix/types.js';
import type { LossFunction } from '../../objective/losses/index.js';
import { termsOf } from '../../objective/objective.js';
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
export function denominatorOf(samples: Samples, { W, H }: Pair<DenseMatrix>, settings: Settings) {
  const { rank, objective } = settings;
  const [{ loss }, { linear, quadratic }] = [objective, termsOf(objective, 'W')];
  const growth = Math.max(loss.degree - 1, 0);
  const sizes = columnSums(W.values, rank).map((size) => size || 1);
  const parts = W.values.map((value, k) =>
    Math.max(value, (MIN_SHARE * sizes[k % rank]) / W.shape[0]),
  );
  const denominator = slopes(samples, { W: parts, H: transposeDense(H).values }, rank, loss);
  let largest = 0;
  for (let first = 0; first < denominator.length; first += rank) {
    const level = growth ? sum(sizes.map((size, r) => parts[first + r] / size)) ** growth : 1;
    for (let k = first; k < first + rank; k++) {
      denominator[k] = (Math.max(denominator[k], 0) + linear + quadratic * parts[k]) / level;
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

/** (weights · pos(Z)) · Hᵀ. If the loss skips zeros, it visits only the listed weights. */
function slopes(samples: Samples, lines: Pair<Float32Array>, rank: number, loss: LossFunction) {
  const V = asPlanned(samples.V, loss);
  const { weights, weightUnit } = applyWeights(V, samples.weights, true);
  const totals = new Float64Array(lines.W.length);
  const add = (weight: number, feature: number, sample: number) => {
    const z = weight && modelAt(lines, rank, feature, sample);
    if (z === 0) return;
    const slope = weightUnit * weight * loss.pos(z);
    for (let r = 0; r < rank; r++) totals[feature * rank + r] += slope * lines.H[sample * rank + r];
  };
  if (!loss.skipsZeros) {
    const weightAt = weights ? weightFinder(weights) : () => 1;
    forEachEntry(V, (_, feature, sample) => add(weightAt(feature, sample), feature, sample));
    return totals;
  }
  if (weights) forEachEntry(weights.matrix, add);
  if (weights?.base === 0) return totals;
  if (!loss.usesGram) {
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
