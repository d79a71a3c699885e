import { sum } from '../util/numbers.js';
import type { FoldScore } from './deviance.js';
import { bySide, lineLimit, type BySide } from './influence.js';

/** How well one rank predicts held-out entries. */
export interface Prediction {
  deviance: number;
  foldDeviances: number[];
  /** What each sample, and each feature, adds to `deviance`. */
  terms: BySide<Float64Array>;
  /** Each line's deviance over the most that it may count. Its worst fold may be chance, and is left out. */
  excess: BySide<Float64Array>;
}

/** Pools the folds of a rank. `filled` counts the lines that have an entry above 0. */
export function poolFolds(all: FoldScore[], filled: BySide<number>): Prediction {
  const folds = all.filter(({ entries }) => entries > 0);
  if (folds.length < 2) {
    throw new RangeError('V has too few entries that are not missing to hold any out.');
  }
  const sides = bySide((side) => {
    const totals = new Float64Array(folds[0][side].length);
    const peaks = new Float64Array(totals.length);
    for (const fold of folds) {
      fold[side].forEach((share, i) => {
        totals[i] += share * fold.deviance;
        peaks[i] = Math.max(peaks[i], share * fold.deviance);
      });
    }
    const limit = lineLimit(totals, filled[side]);
    const counted = totals.map((total) => Math.min(total, limit));
    const excess = totals.map((total, i) => (limit > 0 ? (total - peaks[i]) / limit : 0));
    return { counted, excess, kept: sum(counted) / (sum(totals) || 1) };
  });
  const kept = sides.samples.kept * sides.features.kept;
  const foldDeviances = folds.map(({ deviance, entries }) => (kept * deviance) / entries);
  const deviance = trimmedMean(foldDeviances);
  const terms = bySide((side) => {
    const { counted } = sides[side];
    const scale = deviance / (sum(counted) || 1);
    return counted.map((total) => total * scale);
  });
  return { deviance, foldDeviances, terms, excess: bySide((side) => sides[side].excess) };
}

/** The mean without the highest and lowest fifth, since a fold's fit may end in a poor minimum. */
function trimmedMean(values: number[]): number {
  const count = Math.floor(values.length / 5);
  const kept = [...values].sort((a, b) => a - b).slice(count, values.length - count);
  return sum(kept) / kept.length;
}
