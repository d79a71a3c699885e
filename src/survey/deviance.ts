import type { HostMatrix } from '../matrix/types.js';
import { forEachEntry } from '../matrix/storage.js';
import { kl } from '../objective/losses/kl.js';
import { sum } from '../util/numbers.js';
import type { Fold } from './folds.js';
import { entryLimit, type BySide } from './influence.js';

/** No prediction of a count is under this share of what the entry's row and column alone would predict. */
const FLOOR = 0.01;
/** No prediction is over this many times the largest entry that the fit saw. */
const CEILING = 2;

/** A fold's summed deviance, over how many entries, and each sample's and feature's share of it. */
export interface FoldScore extends BySide<Float32Array> {
  deviance: number;
  entries: number;
}

/** Scores a fold's entries under W and H (row-major, N × rank and rank × T). */
export function scoreFold(fold: Fold, W: Float32Array, H: Float32Array, loss = kl): FoldScore {
  const { training, rows, columns, values } = fold;
  const raw = heldOutDeviances(fold, W, H, loss);
  const limit = entryLimit(raw, values.filter((value) => value > 0).length);
  const deviances = raw.map((value) => Math.min(value, limit));
  const deviance = sum(deviances);
  const shares = (lines: Int32Array, count: number) => {
    const totals = new Float64Array(count);
    deviances.forEach((value, k) => (totals[lines[k]] += value));
    return Float32Array.from(totals, (total) => total / (deviance || 1));
  };
  return {
    deviance,
    entries: values.length,
    samples: shares(columns, training.shape[1]),
    features: shares(rows, training.shape[0]),
  };
}

/**
 * Twice the loss of each held-out entry: under KL, the Poisson deviance 2[v log(v/z) − v + z].
 *
 * A fit predicts 0 in a row or column whose mass was all held out, and nothing stops it from
 * predicting any amount where it cannot see. So predictions
 * are kept within bounds that come from the training entries and not from the rank.
 */
export function heldOutDeviances(
  fold: Fold,
  W: Float32Array,
  H: Float32Array,
  loss = kl,
): Float64Array {
  const { training, rows, columns, values } = fold;
  const [height, width] = training.shape;
  const rank = W.length / height;
  const { rowMeans, columnMeans, mean, least, largest } = describe(training);
  const deviances = new Float64Array(values.length);
  // With nothing but zeros to learn from, every rank predicts the same.
  if (mean === 0) return deviances;
  for (let k = 0; k < values.length; k++) {
    const row = rows[k];
    const column = columns[k];
    let z = 0;
    for (let r = 0; r < rank; r++) z += W[row * rank + r] * H[r * width + column];
    if (loss.dispersion !== undefined)
      z = Math.max(z, (FLOOR * rowMeans[row] * columnMeans[column]) / mean);
    // Data that suits these losses has true values far under its lines' means.
    else if (loss.stressesSmallValues) z = Math.max(z, FLOOR * least);
    z = Math.min(z, CEILING * largest);
    deviances[k] = 2 * Math.max(loss.value(values[k], z), 0);
  }
  return deviances;
}

/** The means of the observed entries. Each line also counts one average entry, so none is 0. */
function describe(matrix: HostMatrix) {
  const [height, width] = matrix.shape;
  const rowSums = new Float64Array(height);
  const columnSums = new Float64Array(width);
  const rowCounts = new Int32Array(height).fill(width);
  const columnCounts = new Int32Array(width).fill(height);
  let [least, largest] = [Infinity, 0];
  forEachEntry(matrix, (value, row, column) => {
    if (Number.isNaN(value)) {
      rowCounts[row]--;
      columnCounts[column]--;
    } else {
      rowSums[row] += value;
      columnSums[column] += value;
      if (value > largest) largest = value;
      if (value > 0 && value < least) least = value;
    }
  });
  const mean = sum(columnSums) / (sum(columnCounts) || 1);
  return {
    rowMeans: rowSums.map((total, row) => (total + mean) / (rowCounts[row] + 1)),
    columnMeans: columnSums.map((total, column) => (total + mean) / (columnCounts[column] + 1)),
    mean,
    least,
    largest,
  };
}
