// All but the layers. It imports only @tensorflow/tfjs-core, and registers no backend.
export * from './analysis/index.js';
export * from './estimator/index.js';
export * from './fit/index.js';
export { SparseMatrix } from './matrix/sparse.js';
export type { DenseMatrix, MatrixInput } from './matrix/types.js';
export type { Filter } from './options/table.js';
export * from './ops/index.js';
export * from './survey/index.js';
export type { Diagnostic } from './util/warn.js';
