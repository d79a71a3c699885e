import type { Tensor } from '@tensorflow/tfjs-core';
import { isStorable } from '../matrix/entries.js';
import { isSparseMatrix, isTensor } from '../matrix/guards.js';
import { checkDenseShape } from '../matrix/limits.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import type { DenseMatrix, MatrixInput } from '../matrix/types.js';
import { shareThread, sliceIsOver } from '../util/yield.js';
import type { Parcel } from './protocol.js';

const CHUNK = 2 ** 19;

/**
 * Copies a matrix a little at a time into buffers that it adds to `transfer`; `postMessage` would
 * copy it in one long task. A faulty matrix goes as it is, for the fit to name the fault.
 */
export async function pack(
  name: string,
  input: MatrixInput,
  transfer: Transferable[],
): Promise<Parcel> {
  async function copy(source: ArrayLike<number>, Type: typeof Float32Array | typeof Int32Array) {
    const target = new Type(source.length);
    for (let start = 0; start < source.length; start += CHUNK) {
      target.set((source as Float32Array).subarray(start, start + CHUNK), start);
      await shareThread();
    }
    transfer.push(target.buffer);
    return target;
  }

  if (isSparseMatrix(input)) {
    const { shape, pointers, indices, values } = input as SparseMatrix;
    const content = {
      shape: [...shape],
      pointers: await copy(pointers, Int32Array),
      indices: await copy(indices, Int32Array),
      values: await copy(values, Float32Array),
    };
    return { sparse: true, content };
  }
  if (Array.isArray(input)) {
    const dense = await joinRows(name, input);
    if (dense) transfer.push(dense.values.buffer);
    return { sparse: false, content: dense ?? input };
  }
  const dense = isTensor(input) ? await readTensor(name, input) : (input as DenseMatrix);
  if (!Array.isArray(dense?.shape) || !ArrayBuffer.isView(dense.values) || 'pointers' in dense) {
    return { sparse: false, content: input };
  }
  const values = await copy(dense.values, Float32Array);
  return { sparse: false, content: { shape: [...dense.shape], values } };
}

async function readTensor(name: string, tensor: Tensor) {
  const { shape, dtype } = tensor;
  if (tensor.isDisposed) throw new Error(`${name} is a tensor that has been disposed.`);
  if (shape.length !== 2 || dtype === 'string' || dtype === 'complex64') {
    throw new TypeError(
      `${name} must have two dimensions and hold real numbers; it is ${dtype} of shape [${shape}].`,
    );
  }
  return { shape, values: await tensor.data() };
}

async function joinRows(name: string, rows: readonly ArrayLike<number>[]) {
  const columns = rows[0]?.length;
  if (!columns) return undefined;
  checkDenseShape(name, [rows.length, columns]);
  const values = new Float32Array(rows.length * columns);
  for (let row = 0; row < rows.length; row++) {
    const entries = rows[row];
    if (entries?.length !== columns) return undefined;
    for (let column = 0; column < columns; column++) {
      if (!isStorable(entries[column])) return undefined;
      values[row * columns + column] = entries[column];
    }
    if (row % 16 === 0 && sliceIsOver()) await shareThread();
  }
  return { shape: [rows.length, columns], values };
}
