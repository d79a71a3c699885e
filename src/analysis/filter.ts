import { dropsUnseen, type Loss } from '../fit/loss.js';
import { storedWithoutUnseen, withoutUnseen } from '../fit/unseen.js';
import { applyWeights } from '../fit/weights.js';
import { plural } from '../io/messages.js';
import type { DenseMatrix } from '../matrix/dense.js';
import type { HostMatrix } from '../matrix/input.js';
import { selectLines } from '../matrix/select.js';
import { isStored, type AnyMatrix } from '../matrix/stored.js';
import type { Filter } from '../model/types.js';
import { diagnose, type Diagnostic, type Warn } from '../util/warn.js';
import { columnTotals, FeatureTally } from './feature-tally.js';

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

/** What `filter` leaves of the data. Throws if that is nothing. */
export function applyFilter(data: Data, filter: Filter, warn: Warn): Data & { kept: Kept } {
  const samples = keptSamples(data, filter.minTotal, warn);
  const thick = selectData(data, 1, samples);
  const tally = new FeatureTally(data.V.shape[0]);
  if (dropsFeatures(filter)) tally.add(observed(thick));
  const features = chooseFeatures(tally, filter);
  return { ...selectData(thick, 0, features), kept: [features, samples] };
}

export function keptSamples(data: AnyData, minTotal: number | undefined, warn: Warn): number[] {
  const samples = thickSamples(data, minTotal, warn);
  if (samples.length > 0) return samples;
  throw new RangeError(`No sample has a total of ${minTotal} or more.`);
}

export function chooseFeatures(tally: FeatureTally, filter: Filter): number[] {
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
export function withinReach(
  V: HostMatrix,
  W: DenseMatrix,
  { loss, filter }: { loss?: Loss; filter?: Filter },
  warn?: Warn,
): HostMatrix {
  if (dropsFeatures(filter)) return withoutUnseen(V, W);
  return dropsUnseen(loss) ? withoutUnseen(V, W, warn) : V;
}

/** `withinReach` for any matrix. */
export async function anyWithinReach(
  V: AnyMatrix,
  W: DenseMatrix,
  model: { loss?: Loss; filter?: Filter },
) {
  if (!isStored(V)) return withinReach(V, W, model);
  return dropsFeatures(model.filter) || dropsUnseen(model.loss) ? storedWithoutUnseen(V, W) : V;
}

/** The samples whose sum is at least `minTotal`. */
export function thickSamples({ V, weights }: AnyData, minTotal = 0, warn: Warn): number[] {
  const all = Array.from({ length: V.shape[1] }, (_, sample) => sample);
  if (minTotal === 0) return all;
  const totals = sampleTotals(isStored(V) ? V : observed({ V, weights }));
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

/** The sum of each sample's present entries. */
export const sampleTotals = (V: AnyMatrix): Float64Array =>
  isStored(V) ? V.sums[1] : columnTotals(V);

/** V with zeros where the weight is 0: whatever stands there must not count. */
export function observed({ V, weights }: Data): HostMatrix {
  if (!weights) return V;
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
