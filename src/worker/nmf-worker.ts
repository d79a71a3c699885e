import type { explain, Explanation } from '../analysis/explain.js';
import type { BatchSource, FitOptions, LoadOptions, WithAutoRank } from '../estimator/types.js';
import type { MatrixInput } from '../matrix/types.js';
import type { Survey, SurveyOptions } from '../survey/types.js';
import { asBytes } from '../util/as-bytes.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, type Check } from '../util/option-checks.js';
import { packJob, type Request } from './pack-job.js';
import type { FromWorker, Task, ToWorker } from './protocol.js';
import { runJob } from './run-job.js';
import { sendBatches } from './send-batches.js';
import { spawn } from './spawn.js';
import type {
  WorkerFactorization,
  WorkerFactorizeOptions,
  WorkerFitDatasetOptions,
  WorkerFitOptions,
  WorkerInfo,
  WorkerMatrix,
  WorkerModel,
  WorkerOptions,
  WorkerTransformOptions,
} from './types.js';
import { PATIENCE_SECONDS, watchdog } from './watchdog.js';

const CHECKS: Record<keyof WorkerOptions, Check> = {
  backend: is.oneOf('auto', 'cpu', 'webgpu'),
  url: [(value) => typeof value === 'string' || value instanceof URL, 'a URL'],
};

const PAGE_CHECKS = { signal: is.abortSignal, onWarning: is.callback, onDiagnostic: is.callback };

/** What a fit gave, or the bytes of a model's file. */
type Model = Pick<WorkerModel, 'bytes'> | Uint8Array | ArrayBuffer;
type Input = Pick<Request, 'data' | 'model'>;

function applying(model: Model, X: MatrixInput): Input {
  const bytes = isObject(model) && 'bytes' in model ? model.bytes : model;
  return { model: asBytes(bytes as Uint8Array, 'A model'), data: ['X', X] };
}

/**
 * Runs fits in a Web Worker. The worker starts loading at once and serves any number of
 * fits, so make it early and keep it. It has its own TF.js; the page needs none.
 *
 * ```js
 * const worker = new NMFWorker();
 * const { W, H } = await worker.factorize([[1, 2, 3], [2, 4, 6]], { rank: 1 });
 * ```
 */
export class NMFWorker {
  /** Resolves when the worker has loaded and chosen its backend. Fits need not wait for it. */
  readonly ready: Promise<WorkerInfo>;
  private worker?: Worker;
  /** Aborted, with the reason as an error, when the worker is gone. */
  private readonly life = new AbortController();

  constructor(options: WorkerOptions = {}) {
    checkOptions(options, CHECKS);
    if (typeof Worker !== 'function') {
      throw new Error("NMFWorker needs a browser's Web Workers; use factorize from 'tfjs-nmf'.");
    }
    const { signal } = this.life;
    const stop = this.expect(
      'did not start',
      "Check that the browser allows workers, and can fetch the worker's script.",
    );
    const ended = new Promise<never>((_, reject) =>
      signal.addEventListener('abort', () => reject(signal.reason)),
    );
    this.ready = Promise.race([this.open(options), ended]).finally(stop);
    // Every fit reports a failure to open, so nobody has to handle `ready`.
    this.ready.catch((error) => this.life.abort(error));
  }

  /** As `factorize`, but the factors are plain arrays. V is copied, and left as it is. */
  async factorize(V: MatrixInput, options: WorkerFactorizeOptions): Promise<WorkerFactorization> {
    // Of an earlier result, only the factors are a start.
    const { init } = options ?? {};
    const start = isObject(init) ? { W: init.W, H: init.H } : init;
    return this.run('factorize', options && { ...options, init: start }, { data: ['V', V] });
  }

  /** As `surveyRanks`. The fits run one after another. */
  surveyRanks(V: MatrixInput, options: SurveyOptions): Promise<Survey> {
    return this.run('surveyRanks', options, { data: ['V', V] });
  }

  /** As `new NMF(options).fit(X, options)`: samples are rows, here and in the methods below. */
  fit(X: MatrixInput, options: WithAutoRank<WorkerFitOptions>): Promise<WorkerModel> {
    return this.run('fit', options, { data: ['X', X] });
  }

  /** As the estimator's `fitDataset`. The batches are made in the page, as the worker needs them. */
  async fitDataset(data: BatchSource, options: WorkerFitDatasetOptions): Promise<WorkerModel> {
    const { batches, close } = sendBatches(data);
    return this.run<WorkerModel>('fitDataset', { ...options, batches }, {}).finally(
      () => void close(),
    );
  }

  /** A new model, moved towards one more batch. */
  async partialFit(
    model: Model,
    X: MatrixInput,
    options: LoadOptions & Pick<FitOptions, 'weights'> = {},
  ): Promise<WorkerModel> {
    return this.run('partialFit', options, applying(model, X));
  }

  /** The codes of X, samples × rank. */
  async transform(
    model: Model,
    X: MatrixInput,
    options: WorkerTransformOptions = {},
  ): Promise<WorkerMatrix> {
    return this.run('transform', options, applying(model, X));
  }

  /** As `explain`: what the factors of V mean. */
  explain(
    V: MatrixInput,
    factors: Parameters<typeof explain>[1],
    options: Parameters<typeof explain>[2] = {},
  ): Promise<Explanation> {
    const { W, H, loss, dispersion } = factors ?? {};
    return this.run(
      'explain',
      { ...options, factors: { W, H, loss, dispersion } },
      { data: ['V', V] },
    );
  }

  /** Ends the worker at once and frees its memory. Running and later fits reject. */
  terminate(): void {
    this.life.abort(new Error('The NMFWorker was terminated.'));
  }

  private async run<Result>(task: Task, options: object, input: Input): Promise<Result> {
    // The worker checks the options, but for those that never reach it.
    const { signal, onWarning, onDiagnostic } = (options ?? {}) as Request['options'];
    checkOptions(options && { signal, onWarning, onDiagnostic }, PAGE_CHECKS);
    const [packed] = await Promise.all([packJob({ task, options, ...input }), this.ready]);
    return runJob(this.worker!, packed, signal, this.life.signal);
  }

  /** Ends the worker unless the function that it gives is called in time. */
  private expect(problem: string, advice: string): () => void {
    const message = `The NMFWorker ${problem} within ${PATIENCE_SECONDS} seconds. ${advice}`;
    return watchdog(() => this.life.abort(new Error(message)));
  }

  private async open(options: WorkerOptions, share = true): Promise<WorkerInfo> {
    const { signal } = this.life;
    const { worker, advice, stop, library } = await spawn(options, share);
    this.worker = worker;
    return new Promise((resolve) => {
      if (signal.aborted) return stop();
      signal.addEventListener('abort', stop);
      let started: (() => void) | undefined;
      let loaded = false;
      worker.onerror = (event) => {
        event.preventDefault();
        if (library && !loaded) {
          // A site may serve only the scripts that hold everything.
          stop();
          return resolve(this.open(options, false));
        }
        const cause = event.message ? ` (${event.message})` : '';
        const problem = loaded ? `crashed${cause}.` : `did not load${cause}. ${advice}`;
        this.life.abort(new Error(`The NMFWorker ${problem}`));
      };
      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        loaded = true;
        if (data.type === 'ready') resolve(data.info);
        else if (data.type === 'error') this.life.abort(data.error);
        else if (data.type === 'started') started!();
        else started = this.expect('could not start a thread', 'To do without, set threads: 1.');
      };
      worker.postMessage({
        type: 'open',
        backend: options.backend ?? 'auto',
        library,
      } satisfies ToWorker);
    });
  }
}
