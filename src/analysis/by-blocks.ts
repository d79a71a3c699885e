// The analyses that visit every entry, a block of samples at a time. Data in memory is one block.
import { storageOf } from '../matrix/storage.js';
import type { AnyMatrix, DenseMatrix, HostMatrix } from '../matrix/types.js';
import type { Pair } from '../matrix/sides.js';
import type { LossFunction } from '../objective/losses/index.js';
import { sum } from '../util/numbers.js';
import type { AnyData } from './filter.js';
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

/** Visits the entries that V stores, with their places in the whole of it. */
export async function visitEntries(
  V: AnyMatrix,
  visit: (value: number, feature: number, sample: number) => void,
): Promise<void> {
  for await (const [block, first] of storageOf(V).columnBlocks()) {
    storageOf(block).forEachEntry((value, feature, t) => visit(value, feature, first + t));
  }
}

/** Joins the codes that `encode` gives for each block of V's samples. */
export async function codesByBlocks(
  V: AnyMatrix,
  rank: number,
  encode: (block: HostMatrix, first: number) => Promise<DenseMatrix>,
): Promise<DenseMatrix> {
  const [, samples] = V.shape;
  const values = new Float32Array(rank * samples);
  for await (const [block, first] of storageOf(V).columnBlocks()) {
    const [codes, count] = [(await encode(block, first)).values, block.shape[1]];
    for (let r = 0; r < rank; r++) {
      values.set(codes.subarray(r * count, (r + 1) * count), r * samples + first);
    }
  }
  return { shape: [rank, samples], values };
}

/** `measureFit` for any matrix. */
export async function measureBlocks(
  { V, weights }: AnyData,
  { W, H }: Pair<DenseMatrix>,
  loss: LossFunction,
): Promise<Quality> {
  const storage = storageOf(V);
  const zeros = () => new Float64Array(V.shape[1]);
  const samples = { total: zeros(), cost: zeros(), cosine: zeros() };
  let [magnitude, selfInformation] = [0, 0];
  let baseline: number | undefined;
  for await (const [block, first] of storage.columnBlocks()) {
    const part = measureFit(block, { W, H: codesFrom(H, first, block.shape[1]) }, weights, loss);
    for (const key of ['total', 'cost', 'cosine'] as const)
      samples[key].set(part.samples[key], first);
    magnitude += part.magnitude;
    selfInformation += part.selfInformation;
    baseline = part.baseline;
  }
  const { measures } = storage;
  if (measures && loss.isPoisson)
    baseline = rankOneCost(selfInformation, measures.rowSums, measures.columnSums);
  return { samples, cost: sum(samples.cost), baseline, magnitude, selfInformation };
}
