import type { Tensor } from '@tensorflow/tfjs-core';
import { isObject } from '../util/option-checks.js';

/** Knows a tensor by its looks, for code that does not load TF.js. */
export function isTensor(input: unknown): input is Tensor {
  return isObject(input) && 'dataId' in input && typeof input.data === 'function';
}
