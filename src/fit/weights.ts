import { measure } from '../matrix/measure.js';
import { SparseMatrix } from '../matrix/sparse.js';
import type { Weights } from '../engines/engine.js';
import type { HostMatrix } from '../matrix/types.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { powerOfTwo } from '../util/numbers.js';

// With weights m, the cost Σ m(v log(v/z) − v + z) is that of the data m·v, except that z is
// weighted and Σ m·v·log m is subtracted. The passes over the data therefore need no mask.

export interface Weighted {
  /** m·v, with 0 where v is missing. */
  data: HostMatrix;
  weights?: Weights;
  /** What the given weights were divided by, to bring the largest near 1. */
  weightUnit: number;
  /** Σ m·v·log m */
  excess: number;
}

/** Folds `given` weights and missing entries into the data. Sparse data stays sparse. */
export function applyWeights(V: HostMatrix, given?: HostMatrix, nanIsMissing = false): Weighted {
  const hasMissing = nanIsMissing && V.values.includes(NaN);
  if (!given && !hasMissing) return { data: V, weightUnit: 1, excess: 0 };

  const storage = storageOf(V);
  const values = V.values.map((value) => (hasMissing && Number.isNaN(value) ? 0 : value));
  const data = storage.withValues(values);
  if (!given) return { data, weights: presence(V), weightUnit: 1, excess: 0 };

  if (given.shape.join() !== V.shape.join()) {
    throw new RangeError(`weights is ${given.shape.join('×')}, but V is ${V.shape.join('×')}.`);
  }
  // A zero weight would hide a bad entry, so the data is checked before it is weighted.
  measure('V', data);
  const weightUnit = powerOfTwo(measure('weights', given).largest || 1);
  const source = storage.kind === 'dense' ? storageOf(given).toDense('weights') : given;
  const matrix = storageOf(source).withValues(source.values.map((weight) => weight / weightUnit));
  const find = storageOf(matrix).finder();
  let excess = 0;
  forEachEntry(V, (value, row, column, k) => {
    const at = find(row, column);
    if (at >= 0 && Number.isNaN(value)) matrix.values[at] = 0;
    const weight = at < 0 ? 0 : matrix.values[at];
    values[k] *= weight;
    if (weight > 0) excess += values[k] * Math.log(weight);
  });
  return { data, weights: { base: 0, matrix }, weightUnit, excess };
}

/** Weight 0 where V is NaN and 1 elsewhere; for sparse V, as a sparse difference from 1. */
function presence(V: HostMatrix): Weights {
  if (!(V instanceof SparseMatrix)) {
    const values = V.values.map((value) => (Number.isNaN(value) ? 0 : 1));
    return { base: 0, matrix: { shape: V.shape, values } };
  }
  const indices = V.indices.filter((_, k) => Number.isNaN(V.values[k]));
  const pointers = new Int32Array(V.pointers.length);
  forEachEntry(V, (value, _row, column) => (pointers[column + 1] += Number.isNaN(value) ? 1 : 0));
  for (let column = 1; column < pointers.length; column++) pointers[column] += pointers[column - 1];
  const values = new Float32Array(indices.length).fill(-1);
  return { base: 1, matrix: new SparseMatrix(V.shape, pointers, indices, values) };
}

/** Gives the weight of an entry. With sparse weights, entries must be sought column by column. */
export function weightFinder({ base, matrix }: Weights): (row: number, column: number) => number {
  const find = storageOf(matrix).finder();
  return (row, column) => {
    const at = find(row, column);
    return at < 0 ? base : base + matrix.values[at];
  };
}
