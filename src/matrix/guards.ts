import type { Tensor } from '@tensorflow/tfjs-core';
import { isObject } from '../util/option-checks.js';

// Tests of what an input is, for code that loads neither TF.js nor the matrices' own.

export function isTensor(input: unknown): input is Tensor {
  return isObject(input) && 'dataId' in input && typeof input.data === 'function';
}

/** A program may load both the ESM and the CommonJS build, so a `SparseMatrix` is known by this. */
export const SPARSE_MARK = Symbol.for('tfjs-nmf.SparseMatrix');

export const isSparseMatrix = (input: unknown): boolean => isObject(input) && SPARSE_MARK in input;
