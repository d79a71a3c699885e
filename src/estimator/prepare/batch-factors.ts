// A batch multiplies each feature by a factor of its own: docs/algorithms.md#batches.
import { visitEntries } from '../../analysis/by-blocks.js';
import { modelAt } from '../../matrix/column.js';
import type { Pair } from '../../matrix/sides.js';
import { storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { range, sum } from '../../util/numbers.js';
import { createRandom } from '../../util/random.js';
import { batchSizes, type Correction } from './scaling.js';

/** About how many entries the fits that learn the factors are given. */
const PILOT_ENTRIES = 2 ** 23;
const LEAST_PILOT_SAMPLES = 20;

/** A total over what was expected of it. One `typical` entry added to both keeps rare features near 1. */
export const ratio = (observed: number, expected: number, typical: number): number =>
  typical > 0 ? (observed + typical) / (Math.max(expected, 0) + typical) : 1;

/** The factors by which each batch's totals of each feature exceed those of the model WH. */
export async function factorsOver(
  V: AnyMatrix,
  { factors: { shape }, batchOf }: Correction,
  model: Pair<DenseMatrix>,
): Promise<DenseMatrix> {
  const [[features, batches], [rank, samples]] = [shape, model.H.shape];
  const [observed, missed] = [0, 0].map(() => new Float64Array(features * batches));
  const [sums, counts] = [0, 0].map(() => new Float64Array(features));
  await visitEntries(V, (value, n, t) => {
    if (Number.isNaN(value)) missed[n * batches + batchOf[t]] += modelAt(model, n, t);
    if (!(value > 0)) return;
    observed[n * batches + batchOf[t]] += value;
    sums[n] += value;
    counts[n]++;
  });
  const masses = new Float64Array(rank * batches);
  model.H.values.forEach((value, k) => {
    masses[Math.floor(k / samples) * batches + batchOf[k % samples]] += value;
  });
  const values = Float32Array.from(observed, (total, k) => {
    const n = Math.floor(k / batches);
    let expected = -missed[k];
    for (let r = 0; r < rank; r++) {
      expected += model.W.values[n * rank + r] * masses[r * batches + (k % batches)];
    }
    return ratio(total, expected, sums[n] / counts[n]);
  });
  return { shape, values };
}

/** The factors with each feature's geometric mean at 1, so that W is that of an average batch. */
export function centred({ shape, values }: DenseMatrix): DenseMatrix {
  const [features, batches] = shape;
  const means = range(0, features).map((n) =>
    Math.exp(
      sum(Float64Array.from(values.subarray(n * batches, (n + 1) * batches), Math.log)) / batches,
    ),
  );
  return { shape, values: values.map((value, k) => value / means[Math.floor(k / batches)]) };
}

/** The data in memory: all of it, or if it is large, about as many random samples of each batch. */
export async function pilotData(
  V: AnyMatrix,
  correction: Correction,
): Promise<{ V: HostMatrix; batchOf: Int32Array }> {
  const [storage, left] = [storageOf(V), batchSizes(correction)];
  const room = (PILOT_ENTRIES * V.shape[1]) / (storage.entries || 1);
  const quota = room < V.shape[1] ? Math.max(room / left.length, LEAST_PILOT_SAMPLES) : Infinity;
  const [wanted, random] = [left.map(() => quota), createRandom(0)];
  const chosen = range(0, V.shape[1]).filter((t) => {
    const batch = correction.batchOf[t];
    return random() * left[batch]-- < wanted[batch] && wanted[batch]-- > 0;
  });
  return storage.withSelection([range(0, V.shape[0]), chosen], async (some) => ({
    V: await storageOf(some).inMemory(),
    batchOf: Int32Array.from(chosen, (t) => correction.batchOf[t]),
  }));
}
