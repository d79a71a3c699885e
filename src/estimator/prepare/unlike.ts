import { meanShares } from '../../analysis/share-summaries.js';
import { quoteSome } from '../../io/messages.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { sum } from '../../util/numbers.js';
import { diagnose, type Warn } from '../../util/warn.js';
import { batchSizes, type Correction } from './scaling.js';

/** Batches are unlike if this much of one's mean shares is not in the others'. */
const MOST_UNSHARED = 0.3;
/** They are too if their nearest clusters are this many times further apart than their own are. */
const WIDEST_GAP = 3;

/** How much of each batch's mean shares is not in the others'. `shares` is samples × rank. */
export function unsharedParts(shares: DenseMatrix, correction: Correction): number[] {
  const sizes = batchSizes(correction);
  const weights = sizes.map((size) => size / sum(sizes));
  const means = meanShares(shares, correction.batchOf, sizes.length);
  const overall = means[0].map((_, r) => sum(means.map((own, b) => own[r] * weights[b])));
  // A batch differs from the others more than from all, by as much as it is a part of all.
  return means.map((own, b) =>
    weights[b] < 1 ? sum(own.map((it, r) => Math.abs(it - overall[r]))) / 2 / (1 - weights[b]) : 0,
  );
}

export function warnOfUnlike(names: string[], gaps: number[], warn: Warn, unshared: number[] = []) {
  const batches = names.filter((_, b) => unshared[b] > MOST_UNSHARED || gaps[b] > WIDEST_GAP);
  if (batches.length === 0) return;
  const text =
    'The correction assumes that batches share some kinds of sample. These are so unlike the ' +
    `others that it may remove real differences: ${quoteSome(batches)}.`;
  warn(diagnose('unlike-batches', { batches }, text));
}
