import { transposeDense } from './dense.js';
import { MemoryStorage, type EntryVisitor } from './memory-storage.js';
import { SparseMatrix } from './sparse.js';
import type { ByAxis, DenseMatrix } from './types.js';

export class DenseStorage extends MemoryStorage<DenseMatrix> {
  readonly kind = 'dense';

  forEachEntry(visit: EntryVisitor): void {
    const { values, shape } = this.matrix;
    for (let row = 0, k = 0, [rows, columns] = shape; row < rows; row++) {
      for (let column = 0; column < columns; column++, k++) visit(values[k], row, column, k);
    }
  }

  withValues(values: Float32Array): DenseMatrix {
    return { shape: this.matrix.shape, values };
  }

  toDense(): DenseMatrix {
    return this.matrix;
  }

  toSparse(): SparseMatrix {
    const [rows, columns] = this.matrix.shape;
    const pointers = new Int32Array(columns + 1).map((_, column) => column * rows);
    const indices = new Int32Array(rows * columns).map((_, k) => k % rows);
    return new SparseMatrix(this.matrix.shape, pointers, indices, this.transpose().values);
  }

  protected take(axis: 0 | 1, places: readonly number[]): DenseMatrix {
    const { shape, values: from } = this.matrix;
    const [rows, columns] = axis === 0 ? [places.length, shape[1]] : [shape[0], places.length];
    const values = new Float32Array(rows * columns);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const i = axis === 0 ? places[row] : row;
        const j = axis === 1 ? places[column] : column;
        if (i >= 0 && j >= 0) values[row * columns + column] = from[i * shape[1] + j];
      }
    }
    return { shape: [rows, columns], values };
  }

  columns() {
    const [[rows, length], { values }] = [this.matrix.shape, this.transpose()];
    return Array.from({ length }, (_, t) => ({
      values: values.subarray(t * rows, (t + 1) * rows),
    }));
  }

  finder() {
    const [, columns] = this.matrix.shape;
    return (row: number, column: number) => row * columns + column;
  }

  addUp(sums: ByAxis<Float64Array>, squared: boolean): number {
    const { values } = this.matrix;
    return sums[0].reduce((most, _, row) => Math.max(most, addRow(values, row, sums, squared)), 0);
  }

  identity() {
    return [Int32Array.from(this.matrix.shape), this.matrix.values];
  }

  transpose(): DenseMatrix {
    return transposeDense(this.matrix);
  }
}

/** A function for one line is compiled after a few calls, where one long loop would start slowly. */
function addRow(values: Float32Array, row: number, sums: ByAxis<Float64Array>, squared: boolean) {
  const across = sums[1];
  let sum = 0;
  let largest = 0;
  for (let column = 0, n = across.length, k = row * n; column < n; column++, k++) {
    const value = squared ? values[k] * values[k] : values[k];
    if (value < 0) return NaN;
    if (value > largest) largest = value;
    sum += value;
    across[column] += value;
  }
  sums[0][row] = sum;
  return largest;
}
