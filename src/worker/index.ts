export { NMFWorker } from './nmf-worker.js';
export type {
  WorkerFactorization,
  WorkerFactorizeOptions,
  WorkerFitDatasetOptions,
  WorkerFitOptions,
  WorkerInfo,
  WorkerMatrix,
  WorkerModel,
  WorkerOptions,
  WorkerProgress,
  WorkerTransformOptions,
} from './types.js';
