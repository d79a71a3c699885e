// The one way from data to what is fitted, and from a fit back to the data's own units.
import type { Assessment } from '../../analysis/assess.js';
import type { AnyData } from '../../analysis/filter.js';
import type { Side } from '../../matrix/sides.js';
import { storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix } from '../../matrix/types.js';
import type { Preparation } from '../../model/types.js';
import { lossOf } from '../../objective/losses/index.js';
import type { Options } from '../../options/table.js';
import { checkBatchSizes, readBatches, type BatchLabels } from './batches.js';
import { factorsUnder, learnFactors, type PilotOptions } from './learn-factors.js';
import { batchSizes, dividedBy, ones, rescale, scalingOf, type Scaling } from './scaling.js';

export interface PrepareOptions extends PilotOptions, Pick<Options, 'pure' | 'prune' | 'loss'> {
  batch?: BatchLabels;
}

/** Data as it is fitted. */
export interface Prepared extends AnyData {
  /** For the model to keep. Of data that a model is applied to, it has that data's batches. */
  preparation?: Preparation;
  /** A factor in the units of the prepared data. */
  toPrepared(side: Side, factor: DenseMatrix): DenseMatrix;
  /** The `fixed` components are taken from `given`, so that no rounding touches them. */
  toOwnUnits(
    side: Side,
    factor: DenseMatrix,
    given?: DenseMatrix,
    fixed?: readonly number[],
  ): DenseMatrix;
  /** An assessment of the prepared data, with the samples' own totals. */
  withOwnTotals<A extends Assessment>(assessment: A): A;
}

export type Use<T> = (prepared: Prepared) => Promise<T>;

/** Each feature's factor in each batch, features × batches. Data is divided by it. */
export interface BatchFactors {
  batches: readonly string[];
  factors: DenseMatrix;
}

export const batchFactorsOf = ({ batchNames, batchFactors }: Preparation = {}) =>
  batchFactors && ({ batches: batchNames!, factors: batchFactors } satisfies BatchFactors);

export const asGiven = (data: AnyData): Prepared => ({
  ...data,
  toPrepared: (_, factor) => factor,
  toOwnUnits: (_, factor) => factor,
  withOwnTotals: (assessment) => assessment,
});

/** Learns how to prepare the data, and runs `use` on the result. `W` has all the components, fixed. */
export async function withPrepared<T>(
  data: AnyData,
  options: PrepareOptions & { W?: DenseMatrix },
  use: Use<T>,
): Promise<T> {
  const { scale, batch, pure, W } = options;
  checkCombination(data, options, [scale !== 'none' && 'scale', batch && 'batch', pure && 'pure']);
  if (scale === 'none' && !batch) return use(asGiven(data));
  const { V } = data;
  const batches = readBatches(batch, V.shape);
  const none = { batchOf: batches.batchOf, factors: ones(V.shape[0], batches.names.length) };
  let learned: { factors: DenseMatrix; clusters?: DenseMatrix } = none;
  if (batch) {
    checkBatchSizes(batches.names, batchSizes(none), options.warn);
    const scales = W && (await scalingOf(V, scale, none)).features;
    learned = scales
      ? { factors: await factorsUnder(V, batches, { W, scales }, options) }
      : await learnFactors(V, batches, options);
  }
  const { factors, clusters } = learned;
  const scaling = await scalingOf(V, scale, { ...none, factors });
  const scales = { shape: [V.shape[0], 1] as const, values: scaling.features };
  const preparation = {
    ...(scale !== 'none' && { scales }),
    ...(batch && { batchNames: batches.names, batchFactors: factors, batchClusters: clusters }),
  };
  return withScaling(V, scaling, preparation, use);
}

/** `used` has the names of the options in use. */
export function checkCombination(
  { weights }: AnyData,
  { prune, scale, loss }: PrepareOptions,
  used: unknown[],
) {
  const option = used.find(Boolean);
  if (weights && option) {
    throw new TypeError(`Weights cannot be used with ${option}. Mark unknown entries as missing.`);
  }
  if (lossOf(loss).takesDispersion && scale !== 'none') {
    throw new TypeError(`The negative binomial is for counts, and not for the scale '${scale}'.`);
  }
  if (prune && typeof prune !== 'number' && scale !== 'none') {
    throw new TypeError(
      `Pruning by default suits counts. With the scale '${scale}', give it a gain.`,
    );
  }
}

export function withScaling<T>(
  given: AnyMatrix,
  scaling: Scaling,
  preparation: Preparation | undefined,
  use: Use<T>,
): Promise<T> {
  const storage = storageOf(given);
  return storage.withEntries(dividedBy(scaling), (V) =>
    use({
      V,
      preparation,
      toPrepared: (side, factor) => rescale(scaling, side, factor, -1),
      toOwnUnits(side, factor, start, fixed = []) {
        const { shape, values } = rescale(scaling, side, factor, 1);
        start?.values.forEach((value, k) => {
          const [row, column] = [Math.floor(k / start.shape[1]), k % start.shape[1]];
          if (fixed.includes(side === 'W' ? column : row)) values[row * shape[1] + column] = value;
        });
        return { shape, values };
      },
      withOwnTotals(assessment) {
        const [{ quality }, totals] = [assessment, storage.totals(1)];
        const total = quality.total.map((it, t) => it && totals[t]);
        return { ...assessment, quality: { ...quality, total } };
      },
    }),
  );
}
