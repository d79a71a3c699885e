import type { HostMatrix } from './input.js';
import { SparseMatrix } from './sparse.js';

/** The lines of `matrix` at `places`, in that order; -1 gives zeros. Sparse stays sparse. */
export function selectLines<M extends HostMatrix>(
  matrix: M,
  axis: 0 | 1,
  places: readonly number[],
): M;
export function selectLines(
  matrix: HostMatrix,
  axis: 0 | 1,
  places: readonly number[],
): HostMatrix {
  if (places.length === matrix.shape[axis] && places.every((place, k) => place === k))
    return matrix;
  if (matrix instanceof SparseMatrix) {
    return axis === 1
      ? sparseColumns(matrix, places)
      : sparseColumns(matrix.transpose(), places).transpose();
  }
  const [rows, columns] =
    axis === 0 ? [places.length, matrix.shape[1]] : [matrix.shape[0], places.length];
  const values = new Float32Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const i = axis === 0 ? places[row] : row;
      const j = axis === 1 ? places[column] : column;
      if (i >= 0 && j >= 0) values[row * columns + column] = matrix.values[i * matrix.shape[1] + j];
    }
  }
  return { shape: [rows, columns], values };
}

function sparseColumns(matrix: SparseMatrix, places: readonly number[]): SparseMatrix {
  const span = (place: number) =>
    place < 0 ? [0, 0] : [matrix.pointers[place], matrix.pointers[place + 1]];
  const pointers = new Int32Array(places.length + 1);
  places.map(span).forEach(([start, end], k) => (pointers[k + 1] = pointers[k] + end - start));
  const indices = new Int32Array(pointers[places.length]);
  const values = new Float32Array(indices.length);
  places.map(span).forEach(([start, end], k) => {
    indices.set(matrix.indices.subarray(start, end), pointers[k]);
    values.set(matrix.values.subarray(start, end), pointers[k]);
  });
  return new SparseMatrix([matrix.shape[0], places.length], pointers, indices, values);
}

/** Undoes `selectLines`: `count` lines, with those of `matrix` at `places` and zeros elsewhere. */
export function spreadLines<M extends HostMatrix>(
  matrix: M,
  axis: 0 | 1,
  places: readonly number[],
  count: number,
): M {
  const sources = new Array<number>(count).fill(-1);
  places.forEach((place, k) => (sources[place] = k));
  return selectLines(matrix, axis, sources);
}
