import * as tf from '@tensorflow/tfjs-core';
import { entryError, isStorable } from './entries.js';
import type { DenseMatrix, DiskMatrix, HostMatrix, MatrixInput } from './types.js';
import { show } from '../util/show.js';
import { checkDenseShape } from './limits.js';
import { SparseMatrix } from './sparse.js';
import { isOnDisk, storageOf } from './storage.js';

/**
 * Checks the form of `input` and gives it in host memory. The result may share memory with the
 * input, so it must not be written to. Its entries are not yet checked: see `measure`.
 */
export async function toHost(name: string, input: MatrixInput): Promise<HostMatrix> {
  if (input instanceof SparseMatrix) return input;
  if (input instanceof tf.Tensor) return fromTensor(name, input);
  if (Array.isArray(input)) return fromRows(name, input);
  if (isOnDisk(input)) {
    throw new TypeError(`${name} is a matrix on disk, and must be in memory here.`);
  }
  const { shape, values } = (input ?? {}) as DenseMatrix;
  if (!shape || !ArrayBuffer.isView(values) || 'pointers' in input) {
    throw new TypeError(
      `${name} must be a 2-D tensor, an array of rows or a SparseMatrix; got ${show(input)}.`,
    );
  }
  checkDenseShape(name, shape);
  if (values.length !== shape[0] * shape[1]) {
    throw new RangeError(`${name} has shape ${shape.join('×')} but ${values.length} values.`);
  }
  return { shape, values: toFloat32(values) };
}

/** As `toHost`, for matrices that are dense by nature, such as factors. */
export async function toHostDense(name: string, input: MatrixInput): Promise<DenseMatrix> {
  return storageOf(await toHost(name, input)).toDense(name);
}

/** As `toHost`, for the calls that also take a matrix on disk. */
export const toAnyMatrix = async (name: string, input: MatrixInput | DiskMatrix) =>
  isOnDisk(input) ? input : toHost(name, input);

function toFloat32(values: ArrayLike<number>): Float32Array {
  return values instanceof Float32Array ? values : new Float32Array(values);
}

async function fromTensor(name: string, tensor: tf.Tensor): Promise<DenseMatrix> {
  if (tensor.isDisposed) throw new Error(`${name} is a tensor that has been disposed.`);
  if (tensor.rank !== 2) {
    throw new TypeError(`${name} must have two dimensions; its shape is [${tensor.shape}].`);
  }
  if (tensor.dtype === 'string' || tensor.dtype === 'complex64') {
    throw new TypeError(`${name} must hold real numbers; its dtype is ${tensor.dtype}.`);
  }
  const shape: unknown = tensor.shape;
  checkDenseShape(name, shape);
  return { shape, values: toFloat32(await tensor.data()) };
}

function fromRows(name: string, rows: readonly ArrayLike<number>[]): DenseMatrix {
  const lengthOf = (row: number) => {
    const entries = rows[row];
    if (typeof entries === 'object' && typeof entries?.length === 'number') return entries.length;
    throw new TypeError(`${name} has ${show(entries)} as row ${row}; rows must be arrays.`);
  };
  const columns = rows.length > 0 ? lengthOf(0) : 0;
  checkDenseShape(name, [rows.length, columns]);
  const values = new Float32Array(rows.length * columns);
  for (let row = 0; row < rows.length; row++) {
    if (lengthOf(row) !== columns) {
      throw new RangeError(
        `${name} is ragged: row ${row} has ${lengthOf(row)} entries, but row 0 has ${columns}.`,
      );
    }
    for (let column = 0; column < columns; column++) {
      const value = rows[row][column];
      if (!isStorable(value)) throw entryError(name, value, row, column);
      values[row * columns + column] = value;
    }
  }
  return { shape: [rows.length, columns], values };
}
