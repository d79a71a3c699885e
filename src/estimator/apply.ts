import { assess } from '../analysis/assess.js';
import {
  describeFactors,
  matchReference,
  type ExplainOptions,
  type Explanation,
} from '../analysis/explain.js';
import { selectData, thickSamples, type AnyData } from '../analysis/filter.js';
import { checkIntervals, shareIntervals } from '../analysis/intervals.js';
import { withoutUnseen } from '../fit/unseen.js';
import { isOnDisk, spreadLines, storageOf } from '../matrix/storage.js';
import type { Pair } from '../matrix/sides.js';
import type { AnyMatrix, DenseMatrix, DiskMatrix, MatrixInput } from '../matrix/types.js';
import { checkCount } from '../model/checks.js';
import { sum } from '../util/numbers.js';
import { warnTo, withoutRepeats } from '../util/warn.js';
import { alignSamples, findCodes } from './find-codes.js';
import type { Fitted } from './fitted.js';
import { withFound, type Settings } from './options.js';
import { withPreparedLike } from './prepare/prepared-like.js';
import type { Prepared } from './prepare/prepared.js';
import { readAnySamples } from './samples.js';
import type { Score, TransformOptions } from './types.js';

/** Samples and their codes. W is the model's `dictionary` in the order of the samples' features. */
export interface Applied {
  /** The samples as they were given, and the factors in their units. */
  own: Pair<DenseMatrix> & AnyData;
  /** The same as they were fitted. */
  prepared: Pair<DenseMatrix> & Prepared;
  /** The samples that were not too thin. */
  kept: number[];
  dictionary: DenseMatrix;
  settings: Settings;
  options: TransformOptions & ExplainOptions;
}

export async function applyModel<T>(
  X: MatrixInput | DiskMatrix,
  { dictionary, preparation }: Fitted,
  settings: Settings,
  options: TransformOptions,
  finish: (applied: Applied) => Promise<T>,
): Promise<T> {
  const { featureNames: names, absent = 'error', batch, signal } = options;
  const { featureNames, filter } = settings;
  if (names && !featureNames) {
    throw new TypeError('featureNames cannot be matched: the model has no names for its features.');
  }
  const warn = withoutRepeats(warnTo(settings));
  const features = names ? undefined : dictionary.shape[0];
  const given = await readAnySamples(X, options.weights, features, settings);
  const [count] = given.V.shape;
  checkCount('featureNames', names, count, 'features');
  const model = { source: 'the model', matrix: dictionary, featureNames: names && featureNames };
  const aligned = alignSamples(given, { source: 'X', count, names }, model, { absent, warn });
  const kept = thickSamples(given, filter?.minTotal, warn);
  const how = { ...settings, batch, signal, warn };
  if ((options as ExplainOptions).intervals) checkIntervals(given, settings, preparation ?? batch);
  return withPreparedLike(aligned.samples, { ...aligned, preparation }, how, async (data) => {
    const W = data.toPrepared('W', aligned.W);
    async function encode(thick: AnyData) {
      const { H, dispersion } = await findCodes(thick, W, settings, warn, { signal });
      settings = withFound(settings, { dispersion });
      return H;
    }
    const { V, H } = await encodeThick(data, kept, settings.rank, encode);
    const own = { ...aligned.samples, W: aligned.W, H: data.toOwnUnits('H', H) };
    return finish({ own, prepared: { ...data, V, W, H }, kept, dictionary, settings, options });
  });
}

/** Results keep a place for every sample, so one that is not `kept` becomes a sample of zeros. */
async function encodeThick(
  { V, weights }: AnyData,
  kept: number[],
  rank: number,
  encode: (thick: AnyData) => Promise<DenseMatrix>,
): Promise<{ V: AnyMatrix; H: DenseMatrix }> {
  const [, width] = V.shape;
  if (isOnDisk(V)) {
    const keep = new Uint8Array(width);
    for (const sample of kept) keep[sample] = 1;
    const thick = kept.length < width ? await storageOf(V).withoutLines(1, keep) : V;
    const H = await encode({ V: thick });
    // The solver leaves a sample of zeros at its floor.
    return { V: thick, H: { ...H, values: H.values.map((value, k) => value * keep[k % width]) } };
  }
  const thick = selectData({ V, weights }, 1, kept);
  const codes =
    kept.length > 0
      ? await encode(thick)
      : { shape: [rank, 0] as const, values: new Float32Array() };
  return { V: spreadLines(thick.V, 1, kept, width), H: spreadLines(codes, 1, kept, width) };
}

const assessApplied = async ({ prepared, settings, options: { signal } }: Applied) =>
  prepared.withOwnTotals(await assess(prepared, prepared, { ...settings, signal }));

export async function score(applied: Applied): Promise<Score> {
  const { cost, devianceExplained } = await assessApplied(applied);
  const { V, W } = applied.own;
  const [total, seen] = [V, await withoutUnseen(V, W)].map((each) => {
    const totals = storageOf(each).totals(1);
    return sum(applied.kept.map((sample) => totals[sample]));
  });
  return { cost, devianceExplained, unseen: total > 0 ? 1 - seen / total : 0 };
}

export async function explainApplied(applied: Applied): Promise<Explanation> {
  const { own, dictionary, settings, options } = applied;
  const warn = warnTo(settings);
  const named = { ...options, featureNames: settings.featureNames };
  return {
    ...(await assessApplied(applied)),
    ...describeFactors(own, named, dictionary),
    matches: await matchReference(dictionary, named, warn),
    ...(options.intervals && {
      intervals: await shareIntervals(own, own, { ...settings, ...options, warn }),
    }),
  };
}
