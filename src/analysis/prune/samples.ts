import { applyWeights, weightFinder } from '../../fit/weights.js';
import { forEachEntry, storageOf } from '../../matrix/storage.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { columnOf } from '../../matrix/column.js';
import { columnSums } from '../../util/numbers.js';
import type { Sample } from './subset.js';

/**
 * Gives each sample under a dispersion, with the number of its `features` that can be misfitted.
 * `penalty` is the linear one on its code.
 */
export function sampleReader(V: HostMatrix, W: DenseMatrix, given?: HostMatrix, penalty = 0) {
  const [rank, count] = [W.shape[1], V.shape[1]];
  const { data, weights, weightUnit } = applyWeights(V, given, true);
  const base = weights?.base ?? 1;
  const totals = columnSums(W.values, rank).map((total) => total * base);
  const prices = Array.from({ length: count }, () => totals.slice());
  // A feature that is missing, or that no component has, cannot be misfitted.
  const isUsed = Array.from(storageOf(W).totals(0), (total) => total > 0);
  const used = [...isUsed.keys()].filter((n) => isUsed[n]);
  const features = new Float64Array(count).fill(base * used.length);
  if (weights) {
    forEachEntry(weights.matrix, (weight, feature, t) => {
      if (isUsed[feature]) features[t] += Math.sign(base + weight) - base;
      for (let r = 0; r < rank; r++) prices[t][r] += weight * W.values[feature * rank + r];
    });
  }
  const columns = storageOf(data).columns();
  const partsAt = (rows: number[]) =>
    Array.from(totals, (_, r) => new Float64Array(rows.map((n) => W.values[n * rank + r])));
  let whole: Float64Array[] | undefined;

  return (t: number, phi = 0): Sample & { features: number } => {
    const { values, indices } = phi
      ? { values: columnOf(data, t), indices: undefined }
      : columns[t];
    const places = phi ? used : [...values.keys()].filter((k) => values[k] > 0);
    const weightAt = weights && phi ? weightFinder(weights) : () => 1;
    return {
      features: features[t],
      counts: new Float64Array(places.map((k) => values[k] * weightUnit)),
      parts: phi ? (whole ??= partsAt(used)) : partsAt(places.map((k) => indices?.[k] ?? k)),
      prices: prices[t].map((price) => (phi ? 0 : price * weightUnit) + penalty),
      noise: phi
        ? { phi, weights: Float64Array.from(used, (n) => weightAt(n, t) * weightUnit) }
        : undefined,
    };
  };
}
