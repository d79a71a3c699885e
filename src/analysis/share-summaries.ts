import type { DenseMatrix } from '../matrix/types.js';
import { largest, sum } from '../util/numbers.js';

// `shares` is samples × rank throughout.

/** The largest share that each component has of any sample. */
export function peakShares({ shape: [, rank], values }: DenseMatrix): Float32Array {
  const peaks = new Float32Array(rank);
  for (let start = 0; start < values.length; start += rank) {
    for (let r = 0; r < rank; r++) if (values[start + r] > peaks[r]) peaks[r] = values[start + r];
  }
  return peaks;
}

/** The component with the largest share of each sample, or -1 if the sample is empty. */
export function leadersOf({ shape: [samples, rank], values }: DenseMatrix): Int32Array {
  return new Int32Array(samples).map((_, t) => {
    const own = values.subarray(t * rank, (t + 1) * rank);
    return largest(own) > 0 ? own.indexOf(largest(own)) : -1;
  });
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
