export { NMF } from './nmf.js';
export type { BatchFactors } from './prepare/prepared.js';
export type {
  BatchSource,
  Checkpoint,
  FitDatasetOptions,
  FitOptions,
  LoadOptions,
  NMFOptions,
  Score,
  TransformOptions,
} from './types.js';
