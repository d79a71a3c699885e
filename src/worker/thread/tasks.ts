import * as tf from '@tensorflow/tfjs-core';
import { explain } from '../../analysis/explain.js';
import { NMF } from '../../estimator/nmf.js';
import { FIT_CHECKS, FIT_DATASET_CHECKS } from '../../estimator/options.js';
import type { NMFOptions } from '../../estimator/types.js';
import { factorize } from '../../fit/factorize.js';
import type { FactorizeOptions, Factors, Progress } from '../../fit/types.js';
import type { HostMatrix } from '../../matrix/types.js';
import { checksIn } from '../../options/select.js';
import { surveyRanks } from '../../survey/survey-ranks.js';
import type { SurveyOptions } from '../../survey/types.js';
import { shareThread } from '../../util/yield.js';
import type { Job, RemoteBatches, Task } from '../protocol.js';
import type { HostFactors, WorkerMatrix, WorkerModel } from '../types.js';
import { unpack } from '../unpack.js';

type Options = Job['options'];

/** A job, with its matrices and callbacks back in its options. The library checks them. */
export interface Context extends Pick<Job, 'options' | 'model'> {
  data?: HostMatrix;
  /** Set by a fit, for the page to ask for during an iteration. */
  factors?: () => Promise<HostFactors>;
}

/** Without a turn of the event loop now and then, an abort would never arrive. */
const listening = { onIteration: shareThread };

export const TASKS: Record<Task, (context: Context) => Promise<unknown>> = {
  factorize: watchedFit,
  surveyRanks: ({ data, options }) => surveyRanks(data!, options as unknown as SurveyOptions),
  fit: ({ data, options }) =>
    withNew({ ...listening, ...options }, FIT_CHECKS, (nmf, run) => nmf.fit(data!, run)),
  fitDataset({ options: { batches, ...options } }) {
    const { once, open, next } = batches as RemoteBatches;
    async function* pass() {
      await open();
      for (let batch; (batch = await next());) {
        yield { xs: unpack(batch.xs), weights: batch.weights && unpack(batch.weights) };
      }
    }
    return withNew(options, FIT_DATASET_CHECKS, (nmf, run) =>
      nmf.fitDataset(once ? pass() : pass, run),
    );
  },
  partialFit: (context) =>
    withSaved(context, async (nmf, X, { signal, ...run }) => {
      await nmf.partialFit(X, run);
      (signal as AbortSignal).throwIfAborted();
      return describe(nmf);
    }),
  transform: (context) =>
    withSaved(context, async (nmf, X, run) => read(await nmf.transform(X, run))),
  explain({ data, options: { factors, ...options } }) {
    delete options.signal;
    return explain(data!, factors as HostFactors, options);
  },
};

async function watchedFit(context: Context) {
  const report = context.options.onIteration as ((progress: object) => unknown) | undefined;
  let origin = performance.now();
  const elapsed = (now = performance.now()) => (now - origin) / 1000;
  async function onIteration({ factors, secure, ...progress }: Progress) {
    const paused = performance.now();
    context.factors = () => secure!().then(() => download(factors()));
    await report!({ ...progress, seconds: elapsed(paused) });
    origin += performance.now() - paused;
  }
  const options = { ...context.options, ...(report ? { onIteration } : listening) };
  const { dispose, ...fit } = await factorize(context.data!, options as FactorizeOptions);
  return { ...fit, ...(await download(fit).finally(dispose)), seconds: elapsed() };
}

/** The options whose names are among `keys`, and the rest. */
function divide(options: Options, keys: object): [Options, Options] {
  // A new estimator has nothing to start warm from, and refuses the option.
  const among = (name: string) => Object.hasOwn(keys, name) && name !== 'warmStart';
  const select = (wanted: boolean) =>
    Object.fromEntries(Object.entries(options).filter(([name]) => among(name) === wanted));
  return [select(true), select(false)];
}

async function withNew(
  options: Options,
  runKeys: object,
  fit: (nmf: NMF, run: Options) => Promise<NMF>,
) {
  const [run, settings] = divide(options, runKeys);
  const nmf = new NMF(settings as unknown as NMFOptions);
  return fit(nmf, run)
    .then(describe)
    .finally(() => nmf.dispose());
}

async function withSaved<T>(
  { model, data, options }: Context,
  use: (nmf: NMF, X: HostMatrix, run: Options) => Promise<T>,
) {
  const [settings, run] = divide(options, checksIn('load'));
  const nmf = NMF.fromBytes(model!, settings);
  return use(nmf, data!, run).finally(() => nmf.dispose());
}

async function describe(nmf: NMF): Promise<WorkerModel> {
  const { history, stopReason, batchFactors, dispersion, stability } = nmf;
  const components = await read(nmf.components);
  return {
    bytes: nmf.toBytes(),
    components,
    history,
    stopReason,
    batchFactors,
    dispersion,
    stability,
  };
}

/** Moves a tensor to host memory. */
async function read(tensor: tf.Tensor2D): Promise<WorkerMatrix> {
  try {
    return { shape: tensor.shape, values: await tensor.data<'float32'>() };
  } finally {
    tensor.dispose();
  }
}

async function download(factors: Factors): Promise<HostFactors> {
  const [W, H] = await Promise.all([read(factors.W), read(factors.H)]);
  return { W, H };
}
