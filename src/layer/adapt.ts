import type * as tf from '@tensorflow/tfjs';
import { readComponents } from '../estimator/dictionary.js';
import { NMF } from '../estimator/nmf.js';
import { FIT_DATASET_CHECKS } from '../estimator/options.js';
import { batchesOf, checkFinite, isDataset, partsOf } from '../estimator/stream/batches.js';
import type { FitDatasetOptions, FitOptions, NMFOptions } from '../estimator/types.js';
import type { DenseMatrix } from '../matrix/types.js';
import { OPTION_CHECKS } from '../options/select.js';
import { MIN_SHARE } from '../solvers/constants.js';
import { columnSums, scaleColumns } from '../util/numbers.js';
import { callback, checkOptions, type Check } from '../util/option-checks.js';
import { warnTo } from '../util/warn.js';
import { RowReader, type Target } from './adapt-rows.js';
import { isModel } from './feeds.js';

/** `[..., features]`, or a dataset of such tensors or of `{ xs }`; with `model`, its inputs. */
export type AdaptData = tf.Tensor | tf.Tensor[] | tf.data.Dataset<tf.TensorContainer>;

export interface AdaptOptions
  extends
    Pick<NMFOptions, 'maxIterations' | 'tolerance' | 'threads' | 'onWarning' | 'onDiagnostic'>,
    Pick<FitOptions, 'onIteration'>,
    Pick<FitDatasetOptions, 'epochs' | 'onEpoch' | 'signal'> {
  /** A model that holds the layer. The data is then its input, and is run up to the layer. */
  model?: tf.LayersModel;
}

const { maxIterations, tolerance, threads, onWarning, onDiagnostic } = OPTION_CHECKS;
const { epochs, onEpoch, signal } = FIT_DATASET_CHECKS;
const CHECKS: Record<keyof AdaptOptions, Check> = {
  model: [isModel, 'a model that holds the layer'],
  ...{ maxIterations, tolerance, epochs, threads, signal },
  ...{ onIteration: callback, onEpoch, onWarning, onDiagnostic },
};

/** What a feature that was silent in the data gets, as a share of a component's mean entry. */
const SILENT_SHARE = 0.01;

/** The dictionary, features × rank, of an estimator fitted to the data as the layer would see it. */
export async function learnDictionary(
  data: AdaptData,
  { rank, seed, loss, ...target }: Target & Pick<NMFOptions, 'rank' | 'seed' | 'loss'>,
  options: AdaptOptions,
): Promise<DenseMatrix> {
  checkOptions(options, CHECKS);
  const { model, epochs, signal, onIteration, onEpoch, ...rest } = options;
  if (isDataset(data) ? onIteration : onEpoch) {
    throw new TypeError('adapt reports to onIteration on a tensor, and to onEpoch on a dataset.');
  }
  const reader = new RowReader(target, model);
  const warn = warnTo(options);
  const nmf = new NMF({ ...rest, rank, seed, loss });
  try {
    if (isDataset(data)) {
      checkFinite(data);
      const rows = async function* () {
        for await (const batch of batchesOf(data)) yield reader.read(partsOf(batch).xs);
        reader.warnOfClipping(warn);
      };
      let reported = false;
      const report: typeof onEpoch = (progress) => ((reported = true), onEpoch?.(progress));
      await nmf.fitDataset(rows, { epochs, signal, onEpoch: report });
      // A small dataset is fitted whole, with no epochs of its own.
      if (!reported && !signal?.aborted) await report({ epoch: 1, cost: nmf.history.at(-1)! });
    } else {
      const rows = await reader.read(data);
      reader.warnOfClipping(warn);
      await nmf.fit(rows, { signal, onIteration });
    }
    return withSilentFeatures(await readComponents('components', nmf.components));
  } finally {
    nmf.dispose();
  }
}

/** A fit leaves zeros for a silent feature, and training cannot move the square root of 0. */
function withSilentFeatures(dictionary: DenseMatrix): DenseMatrix {
  const { shape, values } = dictionary;
  const [features, rank] = shape;
  for (let n = 0; n < features; n++) {
    const shares = values.subarray(n * rank, (n + 1) * rank);
    if (shares.every((share) => share <= MIN_SHARE)) shares.fill(SILENT_SHARE / features);
  }
  const scales = columnSums(values, rank).map((total) => 1 / (total || 1));
  scaleColumns(values, scales);
  return dictionary;
}
