export type { Refusal } from './advice.js';
export { readAnnotations, type SampleAnnotations } from './annotations.js';
export type { ParseOptions } from './options.js';
export { parseMatrix } from './parse-matrix.js';
export { readTextColumn, type TextColumn } from './text-column.js';
export type { Annotations, MatrixFile, MatrixFormat, ParsedMatrix } from './types.js';
