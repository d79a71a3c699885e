// Programs that import only this entry still get a backend.
import '@tensorflow/tfjs';

export { readMatrix, type ReadOptions, type ReadResult } from './read-matrix.js';
export { openMatrix, type OpenOptions } from './disk/open-matrix.js';
export type { DiskMatrix } from '../matrix/types.js';
export * from './backends/index.js';
export { checkpointFile } from './checkpoint-file.js';
export * from './model-file.js';
export * from './survey/index.js';
