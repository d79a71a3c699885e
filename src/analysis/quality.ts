import type { Weights } from '../engines/engine.js';
import { asPlanned } from '../fit/loss-data.js';
import { applyWeights, weightFinder } from '../fit/weights.js';
import { transposeDense } from '../matrix/dense.js';
import type { DenseMatrix, HostMatrix } from '../matrix/types.js';
import { forEachEntry } from '../matrix/storage.js';
import type { Pair } from '../matrix/sides.js';
import type { LossFunction } from '../objective/losses/index.js';
import { kl } from '../objective/losses/kl.js';
import { columnSums, sum } from '../util/numbers.js';

/** One number for each sample. All three respect weights, and pass over missing entries. */
export interface SampleQuality {
  /** The sample's sum. */
  total: Float64Array;
  /** The loss between it and its reconstruction. */
  cost: Float64Array;
  /** The cosine between the two: 1 is a perfect fit. NaN for a sample of zeros. */
  cosine: Float64Array;
}

export interface Quality {
  samples: SampleQuality;
  /** The sum of the samples' costs. */
  cost: number;
  /** The cost of the best rank-1 model. Unless the loss is KL with no weights, it takes a fit. */
  baseline?: number;
  /** Σ weight · value^β, the size of the terms that make up the cost. */
  magnitude: number;
  /** Σ v log v */
  selfInformation: number;
}

/** A cost under this share of the `magnitude` is float32 rounding. */
const ROUNDING = 1e-6;
/** Keeps the cost finite where factors that were held fixed predict 0. */
const LEAST_RATIO = 1e-30;
/** v·log v for the small whole numbers that counts and pixels mostly are. */
const TABLE = /* @__PURE__ */ Float64Array.from({ length: 256 }, (_, v) => xLogX([v]));

/** How well WH describes each column of V, from one pass over V's non-zeros. NaN is missing. */
export function measureFit(
  matrix: HostMatrix,
  factors: Pair<DenseMatrix>,
  given?: HostMatrix,
  loss = kl,
): Quality {
  const V = asPlanned(matrix, loss);
  const [features, samples] = V.shape;
  const { data, weights, weightUnit } = applyWeights(V, given, true);
  const predict = predictor(factors);
  const zeros = () => new Float64Array(samples);
  const [total, logs, products, squares] = [zeros(), zeros(), zeros(), zeros()];
  const featureTotals = new Float64Array(features);
  const selfInformations = zeros();
  const { values } = V;
  forEachEntry(data, (weighted, feature, sample, k) => {
    if (weighted === 0) return;
    const v = values[k];
    const z = predict(feature, sample);
    total[sample] += weighted;
    featureTotals[feature] += weighted;
    logs[sample] -= weighted * Math.log(Math.max(z / v, LEAST_RATIO));
    products[sample] += weighted * z;
    squares[sample] += weighted * v;
    selfInformations[sample] += v < TABLE.length && v === (v | 0) ? TABLE[v] : v * Math.log(v);
  });
  const selfInformation = sum(selfInformations);

  const fitted = weights?.base === 0 ? { sums: zeros(), squares: zeros() } : moments(factors);
  if (weights) {
    forEachEntry(weights.matrix, (weight, feature, sample) => {
      if (weight === 0) return;
      const z = predict(feature, sample);
      fitted.sums[sample] += weight * z;
      fitted.squares[sample] += weight * z * z;
    });
  }
  let costs = logs.map((log, t) => log - total[t] + fitted.sums[t]);
  let magnitude = sum(loss.usesGram ? squares : total);
  if (loss.usesGram)
    costs = squares.map((square, t) => (square + fitted.squares[t]) / 2 - products[t]);
  else if (!loss.usesKlKernels) ({ costs, magnitude } = sumEntries(V, weights, predict, loss));
  const cost = costs.map((each) => weightUnit * Math.max(each, 0));
  const cosine = products.map((product, t) =>
    total[t] > 0 ? Math.min(product / Math.sqrt(squares[t] * fitted.squares[t]) || 0, 1) : NaN,
  );
  return {
    samples: { total: total.map((each) => each * weightUnit), cost, cosine },
    cost: sum(cost),
    baseline:
      weights || !loss.isPoisson ? undefined : rankOneCost(selfInformation, featureTotals, total),
    selfInformation,
    magnitude: magnitude * weightUnit,
  };
}

/** The KL cost of the best rank-1 model, which is (row sum) · (column sum) / (sum). */
export function rankOneCost(selfInformation: number, rows: Float64Array, columns: Float64Array) {
  return selfInformation - (xLogX(rows) + xLogX(columns) - xLogX([sum(columns)]));
}

/** 1 − cost / baseline, or NaN if the rank-1 model is exact. */
export function devianceExplained({ magnitude, cost }: Quality, baseline: number): number {
  return baseline <= ROUNDING * magnitude ? NaN : 1 - cost / baseline;
}

/** Each sample's cost under any loss, from every entry of dense V. */
function sumEntries(
  V: HostMatrix,
  weights: Weights | undefined,
  predict: (feature: number, sample: number) => number,
  loss: LossFunction,
) {
  const weightAt = weights ? weightFinder(weights) : () => 1;
  const costs = new Float64Array(V.shape[1]);
  let magnitude = 0;
  forEachEntry(V, (v, feature, sample) => {
    const weight = weightAt(feature, sample);
    if (weight === 0) return;
    const z = Math.max(predict(feature, sample), LEAST_RATIO * v);
    costs[sample] += weight * loss.value(v, z);
    magnitude += weight * v ** loss.degree;
  });
  return { costs, magnitude };
}

function xLogX(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) if (value > 0) total += value * Math.log(value);
  return total;
}

/** An entry of WH. */
function predictor({ W: { values: parts }, H }: Pair<DenseMatrix>) {
  const [rank] = H.shape;
  const codes = transposeDense(H).values;
  return (feature: number, sample: number) => {
    let i = feature * rank;
    let j = sample * rank;
    let z = 0;
    const end = i + rank;
    // Four products to an addition, as each addition to z waits for the last.
    for (; i + 3 < end; i += 4, j += 4) {
      const pair = parts[i] * codes[j] + parts[i + 1] * codes[j + 1];
      z += pair + (parts[i + 2] * codes[j + 2] + parts[i + 3] * codes[j + 3]);
    }
    for (; i < end; i++, j++) z += parts[i] * codes[j];
    return z;
  };
}

/** The sum of each column of WH, and of its squares (hᵀ·WᵀW·h), without forming WH. */
function moments({ W, H }: Pair<DenseMatrix>) {
  const [rank, samples] = H.shape;
  const parts = transposeDense(W).values;
  const [features] = W.shape;
  const totals = columnSums(W.values, rank);
  const [sums, squares] = [new Float64Array(samples), new Float64Array(samples)];
  const codes = H.values;
  for (let r = 0; r < rank; r++) {
    for (let t = 0; t < samples; t++) sums[t] += totals[r] * codes[r * samples + t];
    for (let s = 0; s <= r; s++) {
      let overlap = 0;
      for (let n = 0; n < features; n++)
        overlap += parts[r * features + n] * parts[s * features + n];
      if (s < r) overlap *= 2;
      for (let t = 0; t < samples; t++) {
        squares[t] += overlap * codes[r * samples + t] * codes[s * samples + t];
      }
    }
  }
  return { sums, squares };
}
