// The page's side of NMFWorker reads batches too, so this file loads no TF.js.
import { isTensor } from '../../matrix/guards.js';
import type { MatrixInput } from '../../matrix/types.js';
import { isObject } from '../../util/option-checks.js';
import { show } from '../../util/show.js';
import type { Batch, BatchSource, Dataset } from '../types.js';

// A program may hold two copies of TF.js's data package, so `instanceof` would not do.
export const isDataset = (source: unknown): source is Dataset =>
  isObject(source) && typeof source.iterator === 'function' && 'forEachAsync' in source;

export function checkFinite(source: BatchSource): void {
  if (isDataset(source) && source.size === Infinity) {
    throw new RangeError('The dataset repeats for ever. Leave out repeat(), and set epochs.');
  }
}

/** Whether `source` is used up by one pass, as generator objects and Node's streams are. */
export function readsOnce(source: BatchSource): boolean {
  return isObject(source) && ['next', 'pipe', 'getReader'].some((method) => method in source);
}

/** One pass over the batches. A tf.data.Dataset gives up its tensors, which are freed here. */
export async function* batchesOf(source: BatchSource): AsyncGenerator<Batch> {
  const opened = typeof source === 'function' ? await source() : source;
  if (isDataset(opened)) {
    const iterator = await opened.iterator();
    for (let item = await iterator.next(); !item.done; item = await iterator.next()) {
      try {
        yield item.value as Batch;
      } finally {
        disposeTensors(item.value);
      }
    }
  } else if (isObject(opened) && (Symbol.iterator in opened || Symbol.asyncIterator in opened)) {
    yield* opened;
  } else {
    throw new TypeError(
      'The data must be a tf.data.Dataset, an iterable of batches or a function that gives one; ' +
        `got ${show(opened)}.`,
    );
  }
}

export function partsOf(batch: Batch): Extract<Batch, { xs: unknown }> {
  return isObject(batch) && 'xs' in batch ? (batch as { xs: MatrixInput }) : { xs: batch };
}

/** As `tf.dispose`, which would visit every number of a typed array. */
function disposeTensors(value: unknown): void {
  if (isTensor(value)) value.dispose();
  else if (isObject(value) && !ArrayBuffer.isView(value)) {
    Object.values(value).forEach(disposeTensors);
  }
}
