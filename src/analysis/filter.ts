import { withoutUnseen } from '../fit/unseen.js';
import { applyWeights } from '../fit/weights.js';
import { plural } from '../io/messages.js';
import { selectLines, storageOf } from '../matrix/storage.js';
import type { AnyMatrix, DenseMatrix, HostMatrix } from '../matrix/types.js';
import type { Filter } from '../options/table.js';
import type { LossFunction } from '../objective/losses/index.js';
import { diagnose, type Diagnostic, type Warn } from '../util/warn.js';
import { FeatureTally } from './feature-tally.js';

/** Columns are samples. NaN is missing. */
export interface Data<Matrix = HostMatrix> {
  V: Matrix;
  weights?: HostMatrix;
}

/** A matrix on disk has no weights and no missing entries. */
export type AnyData = Data<AnyMatrix>;

/** The rows and the columns that a filter keeps, in order. */
export type Kept = [features: number[], samples: number[]];

export const dropsFeatures = ({ minSamples, mostVariable }: Filter = {}): boolean =>
  !!(minSamples || mostVariable);

export const dropsAny = (filter: Filter = {}): boolean =>
  dropsFeatures(filter) || !!filter.minTotal;

export function selectData({ V, weights }: Data, axis: 0 | 1, places: readonly number[]): Data {
  return {
    V: selectLines(V, axis, places),
    weights: weights && selectLines(weights, axis, places),
  };
}

/** Runs `use` on what `filter` leaves of the data. Throws if that is nothing. */
export async function withFilter<T>(
  data: AnyData,
  filter: Filter,
  warn: Warn,
  use: (data: AnyData & { kept: Kept }) => Promise<T>,
): Promise<T> {
  const { minTotal } = filter;
  const samples = thickSamples(data, minTotal, warn);
  if (samples.length === 0) throw new RangeError(`No sample has a total of ${minTotal} or more.`);
  const tally = new FeatureTally(data.V.shape[0]);
  if (dropsFeatures(filter)) {
    for await (const [block] of storageOf(observed(data)).columnBlocks())
      tally.add(block, minTotal);
  }
  const kept: Kept = [chooseFeatures(tally, filter), samples];
  const weights = data.weights && selectLines(selectLines(data.weights, 1, samples), 0, kept[0]);
  return storageOf(data.V).withSelection(kept, (V) => use({ V, weights, kept }));
}

function chooseFeatures(tally: FeatureTally, filter: Filter): number[] {
  const { minSamples = 0, mostVariable = Infinity } = filter;
  if (!dropsFeatures(filter)) return [...tally.occurrences.keys()];
  const deviances = tally.deviances();
  const features = [...deviances.keys()]
    .filter((feature) => tally.occurrences[feature] >= minSamples)
    .sort((a, b) => deviances[b] - deviances[a])
    .slice(0, mostVariable)
    .sort((a, b) => a - b);
  if (features.length > 0) return features;
  throw new RangeError(`No feature occurs in ${plural(minSamples, 'sample')} or more.`);
}

/** V without the features that W lacks, if a filter left them out or the loss cannot bear them. */
export async function withinReach<M extends AnyMatrix>(
  V: M,
  W: DenseMatrix,
  { loss, filter }: { loss: LossFunction; filter?: Filter },
  warn?: Warn,
): Promise<M> {
  if (dropsFeatures(filter)) return withoutUnseen(V, W);
  return loss.allowsZeroModel ? V : withoutUnseen(V, W, warn);
}

/** The samples whose sum is at least `minTotal`. */
export function thickSamples({ V, weights }: AnyData, minTotal = 0, warn: Warn): number[] {
  const all = Array.from({ length: V.shape[1] }, (_, sample) => sample);
  if (minTotal === 0) return all;
  const totals = storageOf(observed({ V, weights })).totals(1);
  const thin = all.filter((sample) => totals[sample] < minTotal);
  if (thin.length > 0) {
    warn(
      diagnose(
        'thin-samples',
        { samples: thin, minTotal },
        `Left out, with a total under ${minTotal}: ${plural(thin.length, 'sample')} (`,
        { kind: 'sample', list: thin },
        ').',
      ),
    );
  }
  return all.filter((sample) => totals[sample] >= minTotal);
}

/** V with zeros where the weight is 0: whatever stands there must not count. */
export function observed<M extends AnyMatrix>({ V: given, weights }: Data<M>): M | HostMatrix {
  if (!weights) return given;
  const V = given as HostMatrix;
  const { data } = applyWeights(V, weights, true);
  V.values.forEach((value, k) => (data.values[k] = data.values[k] === 0 && value > 0 ? 0 : value));
  return data;
}

/** A warning about filtered data, with features and samples numbered as they were before. */
export function renumber({ code, details, parts }: Diagnostic, kept: Kept): Diagnostic {
  const restore = (kind: string, list: readonly number[]) =>
    kind === 'component' ? list : list.map((k) => kept[kind === 'feature' ? 0 : 1][k] ?? k);
  const lists = ['feature', 'sample'].flatMap((kind) => {
    const list = details[`${kind}s`];
    return Array.isArray(list) ? [[`${kind}s`, restore(kind, list)]] : [];
  });
  return diagnose(
    code,
    { ...details, ...Object.fromEntries(lists) },
    ...parts.map((part) =>
      typeof part === 'object' && 'list' in part
        ? { ...part, list: restore(part.kind, part.list) }
        : part,
    ),
  );
}
