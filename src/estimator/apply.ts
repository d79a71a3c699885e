import { assess } from '../analysis/assess.js';
import {
  describeFactors,
  matchReference,
  type ExplainOptions,
  type Explanation,
} from '../analysis/explain.js';
import { selectData, thickSamples, type AnyData } from '../analysis/filter.js';
import { withoutUnseen } from '../fit/unseen.js';
import { isOnDisk, spreadLines, storageOf } from '../matrix/storage.js';
import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix, DiskMatrix, MatrixInput } from '../matrix/types.js';
import { checkCount } from '../model/checks.js';
import { sum } from '../util/numbers.js';
import { warnTo, withoutRepeats } from '../util/warn.js';
import { alignSamples, findCodes } from './find-codes.js';
import type { Settings } from './options.js';
import { readAnySamples } from './samples.js';
import type { Score, TransformOptions } from './types.js';

/** Samples and their codes. W is the model's `dictionary` in the order of the samples' features. */
export interface Applied extends Pair<DenseMatrix> {
  samples: AnyData;
  dictionary: DenseMatrix;
  settings: Settings;
  options: TransformOptions & ExplainOptions;
}

export async function applyModel(
  X: MatrixInput | DiskMatrix,
  dictionary: DenseMatrix,
  settings: Settings,
  options: TransformOptions,
): Promise<Applied> {
  const { featureNames: names, absent = 'error', signal } = options;
  const { featureNames, filter, rank } = settings;
  if (names && !featureNames) {
    throw new TypeError('featureNames cannot be matched: the model has no names for its features.');
  }
  const warn = withoutRepeats(warnTo(settings));
  const features = names ? undefined : dictionary.shape[0];
  const given = await readAnySamples(X, options.weights, features, settings);
  const [count, width] = given.V.shape;
  checkCount('featureNames', names, count, 'features');
  const model = { source: 'the model', matrix: dictionary, featureNames: names && featureNames };
  const aligned = alignSamples(given, { source: 'X', count, names }, model, { absent, warn });
  const { W } = aligned;

  // Results keep a place for every sample, so a thin one becomes a sample of zeros.
  const kept = thickSamples(given, filter?.minTotal, warn);
  const { V, weights } = aligned.samples as AnyData;
  if (isOnDisk(V)) {
    const keep = new Uint8Array(width);
    for (const sample of kept) keep[sample] = 1;
    const samples = { V: kept.length < width ? await storageOf(V).withoutLines(1, keep) : V };
    const { H } = await findCodes(samples, W, settings, warn, { signal });
    // The solver leaves a sample of zeros at its floor.
    const values = H.values.map((value, k) => value * keep[k % width]);
    return { samples, W, H: { ...H, values }, dictionary, settings, options };
  }
  const thick = selectData({ V, weights }, 1, kept);
  const codes =
    kept.length > 0
      ? (await findCodes(thick, W, settings, warn, { signal })).H
      : { shape: [rank, 0] as const, values: new Float32Array() };
  const samples = { ...aligned.samples, V: spreadLines(thick.V, 1, kept, width) };
  return { samples, W, H: spreadLines(codes, 1, kept, width), dictionary, settings, options };
}

const assessApplied = (applied: Applied) =>
  assess(applied.samples, applied, { ...applied.settings, signal: applied.options.signal });

export async function score(applied: Applied): Promise<Score> {
  const { cost, devianceExplained } = await assessApplied(applied);
  const { V } = applied.samples;
  const [total, seen] = [V, await withoutUnseen(V, applied.W)].map((each) =>
    sum(storageOf(each).totals(1)),
  );
  return { cost, devianceExplained, unseen: total > 0 ? 1 - seen / total : 0 };
}

export async function explainApplied(applied: Applied): Promise<Explanation> {
  const { W, H, dictionary, settings, options } = applied;
  const named = { ...options, featureNames: settings.featureNames };
  return {
    ...(await assessApplied(applied)),
    ...describeFactors({ W, H }, named, dictionary),
    matches: await matchReference(dictionary, named, warnTo(settings)),
  };
}
