import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix } from '../matrix/types.js';
import { columnSums, sum } from '../util/numbers.js';

// A component's scale is split between W and H arbitrarily, so H alone cannot compare components.
// What can be compared is the part of WH that each makes up.

/** rank × samples: each component's share of each sample. A column sums to 1, or is all 0. */
export function sampleShares({ W, H }: Pair<DenseMatrix>): DenseMatrix {
  const [rank, samples] = H.shape;
  const totals = columnSums(W.values, rank);
  const values = new Float32Array(H.values.length);
  for (let sample = 0; sample < samples; sample++) {
    let whole = 0;
    for (let r = 0; r < rank; r++) whole += totals[r] * H.values[r * samples + sample];
    for (let r = 0, k = sample; r < rank && whole > 0; r++, k += samples) {
      values[k] = (totals[r] * H.values[k]) / whole;
    }
  }
  return { shape: H.shape, values };
}

/** Each component's share of the sum of WH. */
export function componentSizes({ W, H }: Pair<DenseMatrix>): number[] {
  const [rank, samples] = H.shape;
  const masses = columnSums(W.values, rank).map(
    (total, r) => total * sum(H.values.subarray(r * samples, (r + 1) * samples)),
  );
  const whole = sum(masses) || 1;
  return Array.from(masses, (mass) => mass / whole);
}
