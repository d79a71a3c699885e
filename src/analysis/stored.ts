// The analyses that visit every entry, for a matrix on disk: a block of samples at a time.
import type { Pair } from '../engines/engine.js';
import type { DenseMatrix } from '../matrix/dense.js';
import type { HostMatrix } from '../matrix/input.js';
import { columnRuns, isStored, type AnyMatrix, type StoredMatrix } from '../matrix/stored.js';
import type { Filter } from '../model/types.js';
import { sum } from '../util/numbers.js';
import type { Warn } from '../util/warn.js';
import { FeatureTally } from './feature-tally.js';
import { applyFilter, chooseFeatures, dropsFeatures, keptSamples } from './filter.js';
import type { AnyData, Kept } from './filter.js';
import { measureFit, rankOneCost, type Quality } from './quality.js';

/** The `count` columns of H from `first` on. */
export function codesFrom(H: DenseMatrix, first: number, count: number): DenseMatrix {
  const [rank, samples] = H.shape;
  const values = new Float32Array(rank * count);
  for (let r = 0, at = first; r < rank; r++, at += samples) {
    values.set(H.values.subarray(at, at + count), r * count);
  }
  return { shape: [rank, count], values };
}

/** Joins the codes that `encode` gives for each run of V's samples. */
export async function codesByRuns(
  V: AnyMatrix,
  rank: number,
  encode: (run: HostMatrix, first: number) => Promise<DenseMatrix>,
): Promise<DenseMatrix> {
  if (!isStored(V)) return encode(V, 0);
  const [, samples] = V.shape;
  const values = new Float32Array(rank * samples);
  for await (const [run, first] of columnRuns(V)) {
    const [codes, count] = [(await encode(run, first)).values, run.shape[1]];
    for (let r = 0; r < rank; r++) {
      values.set(codes.subarray(r * count, (r + 1) * count), r * samples + first);
    }
  }
  return { shape: [rank, samples], values };
}

export async function measureStored(V: StoredMatrix, { W, H }: Pair<DenseMatrix>, beta: number) {
  const zeros = () => new Float64Array(V.shape[1]);
  const samples = { total: zeros(), cost: zeros(), cosine: zeros() };
  let [magnitude, selfInformation] = [0, 0];
  for await (const [run, first] of columnRuns(V)) {
    const part = measureFit(run, { W, H: codesFrom(H, first, run.shape[1]) }, undefined, beta);
    for (const key of ['total', 'cost', 'cosine'] as const)
      samples[key].set(part.samples[key], first);
    magnitude += part.magnitude;
    selfInformation += part.selfInformation;
  }
  const baseline = beta === 1 ? rankOneCost(selfInformation, ...V.sums) : undefined;
  return {
    samples,
    cost: sum(samples.cost),
    baseline,
    magnitude,
    selfInformation,
  } satisfies Quality;
}

/** Runs `use` on what `filter` leaves of the data. Of a matrix on disk, that is written anew. */
export async function withFilter<T>(
  { V, weights }: AnyData,
  filter: Filter,
  warn: Warn,
  use: (data: AnyData & { kept: Kept }) => Promise<T>,
): Promise<T> {
  if (!isStored(V)) return use(applyFilter({ V, weights }, filter, warn));
  const samples = keptSamples({ V }, filter.minTotal, warn);
  const tally = new FeatureTally(V.shape[0]);
  if (dropsFeatures(filter)) {
    for await (const [run] of columnRuns(V)) tally.add(run, filter.minTotal);
  }
  const kept: Kept = [chooseFeatures(tally, filter), samples];
  if (kept.every((lines, axis) => lines.length === V.shape[axis])) return use({ V, kept });
  const selected = await V.select(kept);
  return use({ V: selected, kept }).finally(selected.close);
}
