import { checkDenseShape } from './limits.js';
import { MemoryStorage, type EntryVisitor } from './memory-storage.js';
import { SparseMatrix } from './sparse.js';
import type { ByAxis, DenseMatrix } from './types.js';

export class SparseStorage extends MemoryStorage<SparseMatrix> {
  readonly kind = 'sparse';

  forEachEntry(visit: EntryVisitor): void {
    const { shape, pointers, indices, values } = this.matrix;
    for (let column = 0, k = 0; column < shape[1]; column++) {
      for (; k < pointers[column + 1]; k++) visit(values[k], indices[k], column, k);
    }
  }

  withValues(values: Float32Array): SparseMatrix {
    const { shape, pointers, indices } = this.matrix;
    return new SparseMatrix(shape, pointers, indices, values);
  }

  toDense(name: string): DenseMatrix {
    const { shape } = this.matrix;
    checkDenseShape(name, shape);
    const values = new Float32Array(shape[0] * shape[1]);
    this.forEachEntry((value, row, column) => (values[row * shape[1] + column] = value));
    return { shape, values };
  }

  toSparse(): SparseMatrix {
    return this.matrix;
  }

  protected take(axis: 0 | 1, places: readonly number[]): SparseMatrix {
    if (axis === 0) return new SparseStorage(this.transpose()).take(1, places).transpose();
    const { matrix } = this;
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

  columns() {
    const { shape, pointers, indices, values } = this.matrix;
    return Array.from({ length: shape[1] }, (_, t) => ({
      values: values.subarray(pointers[t], pointers[t + 1]),
      indices: indices.subarray(pointers[t], pointers[t + 1]),
    }));
  }

  finder() {
    const { pointers, indices } = this.matrix;
    let k = 0;
    return (row: number, column: number) => {
      k = Math.max(k, pointers[column]);
      while (k < pointers[column + 1] && indices[k] < row) k++;
      return k < pointers[column + 1] && indices[k] === row ? k : -1;
    };
  }

  addUp(sums: ByAxis<Float64Array>, squared: boolean): number {
    const { matrix } = this;
    return sums[1].reduce((most, _, t) => Math.max(most, addColumn(matrix, t, sums, squared)), 0);
  }

  identity() {
    const { shape, values, indices, pointers } = this.matrix;
    return [Int32Array.from(shape), values, indices, pointers];
  }

  transpose(): SparseMatrix {
    return this.matrix.transpose();
  }
}

function addColumn(matrix: SparseMatrix, t: number, sums: ByAxis<Float64Array>, squared: boolean) {
  const { pointers, indices, values } = matrix;
  const across = sums[0];
  let sum = 0;
  let largest = 0;
  for (let k = pointers[t], end = pointers[t + 1]; k < end; k++) {
    const value = squared ? values[k] * values[k] : values[k];
    if (value < 0) return NaN;
    if (value > largest) largest = value;
    sum += value;
    across[indices[k]] += value;
  }
  sums[1][t] = sum;
  return largest;
}
