import type { BatchFactors } from '../estimator/prepare/prepared.js';
import type {
  FitDatasetOptions,
  FitOptions,
  LoadOptions,
  NMFOptions,
  TransformOptions,
} from '../estimator/types.js';
import type { Factorization, FactorizeOptions, Progress, StopReason } from '../fit/types.js';
import type { DenseMatrix } from '../matrix/types.js';

export interface WorkerOptions {
  /**
   * `'auto'`, the default, is WebGPU on a hardware adapter and otherwise the CPU. `'webgpu'` takes
   * any adapter, and fails if there is none.
   */
  backend?: 'auto' | 'cpu' | 'webgpu';
  /** Where your site serves a copy of `tfjs-nmf/browser/worker-cpu.js` or `worker-webgpu.js`. */
  url?: string | URL;
}

export interface WorkerInfo {
  backend: 'cpu' | 'webgpu';
  /** What the browser calls the WebGPU adapter. */
  adapter?: string;
  /** The CPU threads on offer: 1 unless the page is cross-origin isolated. */
  threads: number;
}

/** A plain array, row by row, which needs no disposing. `tf.tensor(values, shape)` takes it. */
export interface WorkerMatrix extends DenseMatrix {
  readonly shape: [rows: number, columns: number];
}

export interface HostFactors {
  /** N × rank: each column is a part. */
  W: WorkerMatrix;
  /** rank × T: each column is a sample's code. */
  H: WorkerMatrix;
}

export interface WorkerProgress extends Omit<Progress, 'factors'> {
  /** The worker's time on this fit so far, less the time it waited for `onIteration`. */
  seconds: number;
  /** Fetches the current factors. Works until the callback ends. */
  factors(): Promise<HostFactors>;
}

export interface WorkerFactorizeOptions extends Omit<FactorizeOptions, 'onIteration'> {
  /** Called after each iteration. The fit waits for it, and for a returned promise. */
  onIteration?: (progress: WorkerProgress) => unknown;
}

export interface WorkerFactorization
  extends Omit<Factorization, 'W' | 'H' | 'dispose'>, HostFactors {
  /** The worker's time on this fit, less the time it waited for `onIteration`. */
  seconds: number;
}

/** The estimator's options and those of its method, together. */
export type WorkerFitOptions = NMFOptions & Omit<FitOptions, 'warmStart'>;
export type WorkerFitDatasetOptions = NMFOptions & Omit<FitDatasetOptions, 'warmStart'>;
export type WorkerTransformOptions = LoadOptions & TransformOptions;

/** A fitted estimator, as plain data. */
export interface WorkerModel {
  /** The model's file, as `NMF.fromBytes` and the command line open it. */
  bytes: Uint8Array<ArrayBuffer>;
  /** rank × features. */
  components: WorkerMatrix;
  history: readonly number[];
  stopReason?: StopReason;
  batchFactors?: BatchFactors;
  dispersion?: number;
  stability?: readonly number[];
}

export interface Script {
  source: Blob | URL;
  /** The address of the library's script, if `source` does not hold the library. */
  library?: string;
}

/** Without `share`, the script must hold the library. */
export type FindScript = (backend: 'cpu' | 'webgpu', share: boolean) => Promise<Script>;
