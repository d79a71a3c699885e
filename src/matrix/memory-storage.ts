import type { SparseMatrix } from './sparse.js';
import type { ByAxis, DenseMatrix, HostMatrix, Replace, Storage } from './types.js';

/** `k` is the entry's place in `values`. */
export type EntryVisitor = (value: number, row: number, column: number, k: number) => void;

/** The entries of a column. It is dense if it has no indices. */
export interface Column {
  values: Float32Array;
  indices?: Int32Array;
}

/** What dense and sparse matrices share, and what more they can be asked. */
export abstract class MemoryStorage<M extends HostMatrix> implements Storage<M> {
  abstract readonly kind: 'dense' | 'sparse';

  constructor(protected readonly matrix: M) {}

  /** Visits the entries in `values`, in order. */
  abstract forEachEntry(visit: EntryVisitor): void;
  abstract withValues(values: Float32Array): M;
  /** Errors call it `name`. */
  abstract toDense(name: string): DenseMatrix;
  /** It keeps the zeros that are in `values`. */
  abstract toSparse(): SparseMatrix;
  /** The lines at `places`, in that order; -1 gives zeros. */
  protected abstract take(axis: 0 | 1, places: readonly number[]): M;
  /** Views, which may share memory with the matrix. */
  abstract columns(): Column[];
  /** Gives an entry's place in `values`, or -1. Sparse entries must be sought in order. */
  abstract finder(): (row: number, column: number) => number;
  /** Adds each entry, or its square, to its lines' sums. Gives the largest, or NaN if one is negative. */
  abstract addUp(sums: ByAxis<Float64Array>, squared: boolean): number;
  abstract identity(): ArrayBufferView[];
  abstract transpose(): M;

  get entries(): number {
    return this.matrix.values.length;
  }

  select(axis: 0 | 1, places: readonly number[]): M {
    const isAll = places.length === this.matrix.shape[axis] && places.every((it, k) => it === k);
    return isAll ? this.matrix : this.take(axis, places);
  }

  /** A matrix of the same form, with each entry of `values` replaced. */
  map(replace: Replace): M {
    const values = new Float32Array(this.entries);
    this.forEachEntry((value, row, column, k) => (values[k] = replace(value, row, column)));
    return this.withValues(values);
  }

  totals(axis: 0 | 1): Float64Array {
    const totals = new Float64Array(this.matrix.shape[axis]);
    this.forEachEntry((value, row, column) => {
      if (value > 0 && value < Infinity) totals[axis ? column : row] += value;
    });
    return totals;
  }

  async *columnBlocks(): AsyncGenerator<[M, number]> {
    yield [this.matrix, 0];
  }

  inMemory(): M {
    return this.matrix;
  }

  readColumns(columns: readonly number[]): Float32Array[] {
    return columns.map((column) => this.of(this.take(1, [column])).toDense('A column').values);
  }

  withoutLines(axis: 0 | 1, keep: Uint8Array): M {
    return this.map((value, row, column) =>
      value > 0 && value < Infinity && !keep[axis ? column : row] ? 0 : value,
    );
  }

  withEmptyRows(height: number): M {
    const [rows] = this.matrix.shape;
    const places = Array.from({ length: height }, (_, row) => (row < rows ? row : -1));
    return this.select(0, places);
  }

  withSelection<T>([rows, columns]: ByAxis<readonly number[]>, use: (selected: M) => Promise<T>) {
    return use(this.of(this.select(1, columns)).select(0, rows));
  }

  withEntries<T>(replace: Replace, use: (copy: M) => Promise<T>) {
    return use(this.map(replace));
  }

  private of(matrix: M): this {
    return new (this.constructor as new (matrix: M) => this)(matrix);
  }
}
