import * as tf from '@tensorflow/tfjs-core';
import type { MatrixInput } from '../../matrix/types.js';
import { isObject } from '../../util/option-checks.js';
import { readSamples, type Expected } from '../samples.js';
import type { BatchSource } from '../types.js';
import { batchesOf, partsOf } from './batches.js';
import { split, type Sample } from './sample-list.js';

/** One pass over the checked samples. The first batch sets `expected.features` if it is unset. */
export async function* samplesOf(source: BatchSource, expected: Expected): AsyncGenerator<Sample> {
  let index = 0;
  for await (const batch of batchesOf(source)) {
    const { xs, weights } = partsOf(batch);
    const named = { ...expected, name: `Batch ${index++}` };
    const [X, weightRows] = [await asRows(xs), weights && (await asRows(weights))];
    if (isEmpty(X)) continue;
    const samples = await readSamples(X, weightRows, named);
    expected.features = samples.V.shape[0];
    yield* split(samples);
  }
}

/** Makes a lone sample a batch of one. */
async function asRows(rows: MatrixInput | ArrayLike<number>): Promise<MatrixInput> {
  if (rows instanceof tf.Tensor) return rows.rank === 1 ? [await rows.data()] : rows;
  return (typeof (rows as ArrayLike<unknown>)?.[0] === 'number' ? [rows] : rows) as MatrixInput;
}

function isEmpty(X: MatrixInput): boolean {
  return isObject(X) && (Array.isArray(X) ? X.length : (X as tf.Tensor).shape?.[0]) === 0;
}
