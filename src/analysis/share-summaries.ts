import type { DenseMatrix } from '../matrix/types.js';
import { sum } from '../util/numbers.js';

// `shares` is samples × rank throughout.

/** The largest share that each component has of any sample. */
export function peakShares({ shape: [, rank], values }: DenseMatrix): Float32Array {
  const peaks = new Float32Array(rank);
  for (let start = 0; start < values.length; start += rank) {
    for (let r = 0; r < rank; r++) if (values[start + r] > peaks[r]) peaks[r] = values[start + r];
  }
  return peaks;
}

/** The mean shares in each of `count` groups. Empty samples have no shares, and do not count. */
export function meanShares(shares: DenseMatrix, groupOf: ArrayLike<number>, count: number) {
  const [samples, rank] = shares.shape;
  const sums = Array.from({ length: count }, () => new Float64Array(rank));
  for (let sample = 0; sample < samples; sample++) {
    const own = sums[groupOf[sample]];
    for (let r = 0; r < rank; r++) own[r] += shares.values[sample * rank + r];
  }
  return sums.map((own) => {
    const whole = sum(own) || 1;
    return own.map((part) => part / whole);
  });
}
