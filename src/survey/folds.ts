import { SparseMatrix } from '../matrix/sparse.js';
import type { HostMatrix } from '../matrix/types.js';
import { createRandom } from '../util/random.js';

// The entries, column after column, are cut into stretches of `period`, and each fold takes a
// different entry from every stretch, starting at a random place. Every entry is thus held out
// with the same chance whatever its value, so neither the fit nor its score is biased. Holding out
// non-zeros more often than zeros would teach the fit that the data is sparser than it is.

/** A fold may always have this many entries, however sparse the matrix. */
const FREE_ENTRIES = 2 ** 18;
/** Keeps the folds' random numbers apart from those of the starts. */
const STREAM = 2 ** 40;

export interface Fold {
  /** V with NaN in place of the held-out entries. */
  training: HostMatrix;
  /** The held-out entries. Those that V itself lacks are not among them. */
  rows: Int32Array;
  columns: Int32Array;
  values: Float32Array;
}

/**
 * One entry in how many each fold holds out. A held-out zero has to be stored, so on sparse data
 * the folds shrink until they are no larger than the data.
 */
export function foldPeriod({ shape, values }: HostMatrix, folds: number): number {
  let nonZeros = 0;
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) nonZeros++;
  return Math.max(folds, Math.ceil((shape[0] * shape[1]) / Math.max(nonZeros, FREE_ENTRIES)));
}

/** Fold number `index`, from 0. Dense and sparse forms of a matrix have the same folds. */
export function makeFold(V: HostMatrix, period: number, seed: number, index: number): Fold {
  const [height, width] = V.shape;
  const random = createRandom(seed + STREAM);
  const size = Math.ceil((height * width) / period);
  const rows = new Int32Array(size);
  const columns = new Int32Array(size);
  let count = 0;
  for (let start = 0; start < height * width; start += period) {
    const place = start + ((Math.floor(random() * period) + index) % period);
    if (place >= height * width) break;
    columns[count] = Math.floor(place / height);
    rows[count] = place - columns[count] * height;
    count++;
  }

  const values = new Float32Array(count);
  const held = { rows, columns, values };
  const training = V instanceof SparseMatrix ? hideSparse(V, held) : hideDense(V, held);
  let kept = 0;
  for (let k = 0; k < count; k++) {
    if (Number.isNaN(values[k])) continue;
    rows[kept] = rows[k];
    columns[kept] = columns[k];
    values[kept++] = values[k];
  }
  return {
    training,
    rows: rows.subarray(0, kept),
    columns: columns.subarray(0, kept),
    values: values.subarray(0, kept),
  };
}

type Held = Omit<Fold, 'training'>;

/** Copies V with NaN at the held places, whose entries move to `held.values`. */
function hideDense(V: HostMatrix, held: Held): HostMatrix {
  const values = V.values.slice();
  for (let k = 0; k < held.values.length; k++) {
    const at = held.rows[k] * V.shape[1] + held.columns[k];
    held.values[k] = values[at];
    values[at] = NaN;
  }
  return { shape: V.shape, values };
}

/** As `hideDense`, by merging two lists that are both in column order. */
function hideSparse(V: SparseMatrix, held: Held): SparseMatrix {
  const pointers = new Int32Array(V.pointers.length);
  const indices = new Int32Array(V.nnz + held.values.length);
  const values = new Float32Array(indices.length);
  let from = 0;
  let to = 0;
  const copyBefore = (row: number, end: number) => {
    for (; from < end && V.indices[from] < row; from++, to++) {
      indices[to] = V.indices[from];
      values[to] = V.values[from];
    }
  };
  for (let column = 0, k = 0; column < V.shape[1]; column++) {
    const end = V.pointers[column + 1];
    for (; k < held.values.length && held.columns[k] === column; k++) {
      const row = held.rows[k];
      copyBefore(row, end);
      if (from < end && V.indices[from] === row) held.values[k] = V.values[from++];
      indices[to] = row;
      values[to++] = NaN;
    }
    copyBefore(V.shape[0], end);
    pointers[column + 1] = to;
  }
  return new SparseMatrix(V.shape, pointers, indices.subarray(0, to), values.subarray(0, to));
}
