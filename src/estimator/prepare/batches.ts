import { plural, quoteSome } from '../../io/messages.js';
import { checkDenseShape, type Shape } from '../../matrix/limits.js';
import { canonical } from '../../io/names.js';
import { sum } from '../../util/numbers.js';
import { listOf } from '../../util/option-checks.js';
import { diagnose, type Warn } from '../../util/warn.js';

/** Each sample's batch, by any name or number. */
export type BatchLabels = readonly (string | number)[];

export interface Batches {
  /** In the order in which they first occur. */
  names: string[];
  /** Each sample's place in `names`. */
  batchOf: Int32Array;
}

export const BATCH_LABELS = listOf(
  (label) => typeof label === 'string' || Number.isFinite(label),
  'a list with a name or a number for each sample',
);

/** A batch of fewer samples has factors that are largely those samples' own features. */
export const FEW_SAMPLES = 10;

/** The one batch of samples that are given without any. */
const UNNAMED = '(new)';

export function checkBatchCount(labels: BatchLabels | undefined, samples: number): void {
  if (labels && labels.length !== samples) {
    throw new RangeError(
      `batch has ${plural(labels.length, 'name')} for ${plural(samples, 'sample')}.`,
    );
  }
}

export function readBatches(labels: BatchLabels | undefined, [features, samples]: Shape): Batches {
  if (!labels) return { names: [UNNAMED], batchOf: new Int32Array(samples) };
  checkBatchCount(labels, samples);
  const places = new Map<string, number>();
  const batchOf = Int32Array.from(labels, (label, sample) => {
    const name = canonical(String(label));
    if (name === '') throw new RangeError(`batch is empty for sample ${sample}.`);
    if (!places.has(name)) places.set(name, places.size);
    return places.get(name)!;
  });
  checkDenseShape('The table of batch factors', [features, places.size]);
  return { names: [...places.keys()], batchOf };
}

/** For a fit. */
export function checkBatchSizes(names: string[], sizes: number[], warn: Warn): void {
  if (2 * names.length > sum(sizes)) {
    throw new RangeError(
      `There are ${plural(names.length, 'batch', 'batches')} for ${plural(sum(sizes), 'sample')}, ` +
        'so the correction would remove all that sets samples apart. Name groups of many samples.',
    );
  }
  const batches = names.filter((_, b) => sizes[b] < FEW_SAMPLES);
  if (batches.length === 0) return;
  const text =
    `With fewer than ${FEW_SAMPLES} samples, a batch's factors also remove what is particular ` +
    `to its samples: ${quoteSome(batches)}.`;
  warn(diagnose('small-batches', { batches }, text));
}
