import { entryError, FLOAT32_MAX, isStorable } from './entries.js';
import { show } from '../util/show.js';
import { isSparseMatrix, SPARSE_MARK } from './guards.js';
import { checkLimit, checkShape, LIMITS, type Shape } from './limits.js';

export interface Triplets {
  shape: Shape;
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Compressed rows or columns: line i owns entries `pointers[i]` up to `pointers[i + 1]`. */
export interface Compressed {
  shape: Shape;
  pointers: ArrayLike<number>;
  indices: ArrayLike<number>;
  values: ArrayLike<number>;
}

const NAME = 'The sparse matrix';

/**
 * A non-negative sparse matrix, stored by columns with ascending rows. Building one copies the
 * input, sums duplicate entries and drops zeros. Indices count from 0.
 *
 * ```js
 * const V = SparseMatrix.fromTriplets({
 *   shape: [2, 3], rows: [0, 1], columns: [2, 0], values: [4, 1],
 * });
 * ```
 */
export class SparseMatrix {
  /** @internal Trusts its arguments to be in the stored form. */
  constructor(
    readonly shape: Shape,
    /** Column j owns entries `pointers[j]` up to `pointers[j + 1]`. */
    readonly pointers: Int32Array,
    /** The row of each entry. */
    readonly indices: Int32Array,
    readonly values: Float32Array,
  ) {
    Object.defineProperty(this, SPARSE_MARK, { value: true });
  }

  /** @internal */
  static [Symbol.hasInstance](value: unknown): boolean {
    return isSparseMatrix(value);
  }

  /** The number of stored entries. */
  get nnz(): number {
    return this.values.length;
  }

  static fromTriplets({ shape, rows, columns, values }: Triplets): SparseMatrix {
    checkShape(NAME, shape);
    checkLists({ values, rows, columns });
    const triplets = { shape, rows, columns, values };
    for (let k = 0; k < values.length; k++) {
      checkIndex('row', rows[k], k, shape[0]);
      checkIndex('column', columns[k], k, shape[1]);
      if (!isStorable(values[k])) throw entryError(NAME, values[k], rows[k], columns[k]);
    }
    return deal(triplets) ?? compress(triplets, sortBy(columns, shape[1], sortBy(rows, shape[0])));
  }

  /** From compressed sparse rows: `indices` holds each entry's column. */
  static fromCSR(csr: Compressed): SparseMatrix {
    const rows = expand(csr, 0);
    return SparseMatrix.fromTriplets({ ...csr, rows, columns: csr.indices });
  }

  /** From compressed sparse columns: `indices` holds each entry's row. */
  static fromCSC(csc: Compressed): SparseMatrix {
    const columns = expand(csc, 1);
    return SparseMatrix.fromTriplets({ ...csc, rows: csc.indices, columns });
  }

  transpose(): SparseMatrix {
    const [rows, columns] = this.shape;
    const pointers = startsOf(this.indices, rows);
    const next = pointers.slice();
    const indices = new Int32Array(this.nnz);
    const values = new Float32Array(this.nnz);
    for (let column = 0; column < columns; column++) {
      for (let k = this.pointers[column], end = this.pointers[column + 1]; k < end; k++) {
        const to = next[this.indices[k]]++;
        indices[to] = column;
        values[to] = this.values[k];
      }
    }
    return new SparseMatrix([columns, rows], pointers, indices, values);
  }
}

function checkList(name: string, list: ArrayLike<number>): void {
  if (typeof list !== 'object' || typeof list?.length !== 'number') {
    throw new TypeError(`${NAME} needs an array for ${name}; got ${show(list)}.`);
  }
}

function checkLists(lists: { values: ArrayLike<number> } & Record<string, ArrayLike<number>>) {
  for (const [name, list] of Object.entries(lists)) {
    checkList(name, list);
    if (list.length !== lists.values.length) {
      throw new RangeError(`${NAME} has ${lists.values.length} values but ${list.length} ${name}.`);
    }
  }
  checkLimit(NAME, lists.values.length, 'stored entries', LIMITS.sparseEntries);
}

function checkIndex(axis: string, index: number, entry: number, size: number): void {
  if (!Number.isInteger(index) || index < 0 || index >= size) {
    throw new RangeError(
      `${NAME} has ${axis} ${show(index)} in entry ${entry}; ${axis}s run from 0 to ${size - 1}.`,
    );
  }
}

/** The line that each entry of a compressed matrix belongs to. */
function expand({ shape, pointers, indices, values }: Compressed, axis: 0 | 1): Int32Array {
  checkShape(NAME, shape);
  checkLists({ values, indices });
  checkList('pointers', pointers);
  const lines = shape[axis];
  if (pointers.length !== lines + 1 || pointers[0] !== 0 || pointers[lines] !== values.length) {
    throw new RangeError(
      `${NAME} needs ${lines + 1} pointers running from 0 to ${values.length}; ` +
        `got ${pointers.length}, from ${pointers[0]} to ${pointers[pointers.length - 1]}.`,
    );
  }
  const owners = new Int32Array(values.length);
  for (let line = 0; line < lines; line++) {
    const end = pointers[line + 1];
    if (!Number.isInteger(end) || end < pointers[line]) {
      throw new RangeError(
        `${NAME} has pointers[${line + 1}] = ${show(end)} after ${pointers[line]}; ` +
          'pointers must be whole numbers that never fall.',
      );
    }
    owners.fill(line, pointers[line], end);
  }
  return owners;
}

/** Where each key's run starts once the keys are sorted. */
function startsOf(keys: ArrayLike<number>, size: number): Int32Array {
  const starts = new Int32Array(size + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < size; key++) starts[key + 1] += starts[key];
  return starts;
}

/** A stable counting sort of the positions in `order` by their keys. */
function sortBy(keys: ArrayLike<number>, size: number, order?: Int32Array): Int32Array {
  const next = startsOf(keys, size);
  const sorted = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) {
    const k = order ? order[i] : i;
    sorted[next[keys[k]]++] = k;
  }
  return sorted;
}

/** The usual case in one pass: entries that come by rows or by columns, with no repeats or zeros. */
function deal({ shape, rows, columns, values }: Triplets): SparseMatrix | undefined {
  const pointers = startsOf(columns, shape[1]);
  const next = pointers.slice();
  const indices = new Int32Array(values.length);
  const stored = new Float32Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const to = next[columns[k]]++;
    if (to > pointers[columns[k]] && indices[to - 1] >= rows[k]) return undefined;
    indices[to] = rows[k];
    stored[to] = values[k];
    if (stored[to] === 0) return undefined;
  }
  return new SparseMatrix([shape[0], shape[1]], pointers, indices, stored);
}

function compress({ shape, rows, columns, values }: Triplets, order: Int32Array): SparseMatrix {
  const total = values.length;
  const pointers = new Int32Array(shape[1] + 1);
  const indices = new Int32Array(total);
  const stored = new Float32Array(total);
  let count = 0;
  let sum = 0;
  for (let i = 0; i < total; i++) {
    const k = order[i];
    sum += values[k];
    if (i + 1 < total) {
      const next = order[i + 1];
      if (rows[next] === rows[k] && columns[next] === columns[k]) continue;
    }
    if (sum > FLOAT32_MAX) throw entryError(NAME, sum, rows[k], columns[k]);
    if (Math.fround(sum) !== 0) {
      indices[count] = rows[k];
      stored[count++] = sum;
      pointers[columns[k] + 1]++;
    }
    sum = 0;
  }
  for (let column = 0; column < shape[1]; column++) pointers[column + 1] += pointers[column];
  return count === total
    ? new SparseMatrix([shape[0], shape[1]], pointers, indices, stored)
    : new SparseMatrix(
        [shape[0], shape[1]],
        pointers,
        indices.slice(0, count),
        stored.slice(0, count),
      );
}
