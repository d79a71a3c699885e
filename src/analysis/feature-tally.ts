import type { HostMatrix } from '../matrix/types.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { sum } from '../util/numbers.js';

/** What the filters ask about each feature, over the samples that have been added. */
export class FeatureTally {
  /** In how many samples each feature occurs. */
  readonly occurrences: Float64Array;
  private readonly sums: Float64Array;
  private readonly logs: Float64Array;
  private readonly gaps: Float64Array;
  private whole = 0;

  constructor(features: number) {
    const zeros = () => new Float64Array(features);
    [this.occurrences, this.sums, this.logs, this.gaps] = [zeros(), zeros(), zeros(), zeros()];
  }

  /** Adds the columns of V whose sum is at least `minTotal`. */
  add(V: HostMatrix, minTotal = 0): void {
    const { occurrences, sums, logs, gaps } = this;
    const totals = storageOf(V)
      .totals(1)
      .map((total) => (total < minTotal ? 0 : total));
    forEachEntry(V, (value, feature, sample) => {
      if (Number.isNaN(value)) gaps[feature] += totals[sample];
      if (!(value > 0 && totals[sample] > 0)) return;
      occurrences[feature]++;
      sums[feature] += value;
      logs[feature] += value * Math.log(value / totals[sample]);
    });
    this.whole += sum(totals);
  }

  /**
   * Each feature's KL divergence from having one share of every sample. That is the cost which
   * components could remove; variance would pick what is just large.
   */
  deviances(): Float64Array {
    const { sums, logs, gaps, whole } = this;
    return sums.map((total, feature) =>
      total > 0 ? logs[feature] - total * Math.log(total / (whole - gaps[feature])) : 0,
    );
  }
}
