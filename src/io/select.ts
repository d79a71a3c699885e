import type { Shape } from '../matrix/limits.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { selectLines, transpose as transposeMatrix } from '../matrix/storage.js';
import { range } from '../util/numbers.js';
import type { Annotations, Reading } from './types.js';

const NAMES = ['rowNames', 'columnNames'] as const;
const ANNOTATIONS = ['rowAnnotations', 'columnAnnotations'] as const;

/** Stands for a matrix that stays on disk, so that names and options apply to it as to any other. */
export function outline(shape: Shape): Pick<Reading, 'matrix' | 'fileRows'> {
  const pointers = new Int32Array(shape[1] + 1);
  return {
    matrix: new SparseMatrix(shape, pointers, new Int32Array(), new Float32Array()),
    fileRows: range(0, shape[0]),
  };
}

/** The reading with its rows and columns swapped. */
export function transpose(reading: Reading): Reading {
  const { pixelGrid } = reading;
  return {
    ...reading,
    matrix: transposeMatrix(reading.matrix),
    rowNames: reading.columnNames,
    columnNames: reading.rowNames,
    rowAnnotations: reading.columnAnnotations,
    columnAnnotations: reading.rowAnnotations,
    ...(pixelGrid && { pixelGrid: { ...pixelGrid, axis: pixelGrid.axis ? 0 : 1 } }),
  };
}

/** The reading with only some of its rows (axis 0) or columns (axis 1). */
export function keepLines<R extends Reading>(
  reading: R,
  axis: 0 | 1,
  keep: (index: number) => boolean,
): R {
  const { matrix } = reading;
  const kept = range(0, matrix.shape[axis]).filter(keep);
  const some = <T>(list: T[]) => kept.map((k) => list[k]);
  const [names, annotations] = [reading[NAMES[axis]], reading[ANNOTATIONS[axis]]];
  return {
    ...reading,
    matrix: selectLines(matrix, axis, kept),
    ...(axis === 0 && reading.fileRows && { fileRows: some(reading.fileRows) }),
    [NAMES[axis]]: names && some(names),
    [ANNOTATIONS[axis]]: annotations && selectAnnotations(annotations, kept),
  };
}

/** The annotations of the lines at `places`. */
export function selectAnnotations(all: Annotations, places: readonly number[]): Annotations {
  const entries = Object.entries(all).map(([key, list]) => [key, places.map((k) => list[k])]);
  return Object.fromEntries(entries);
}
