import { sum } from '../util/numbers.js';
import { entryError } from './entries.js';
import { forEachEntry, storageOf } from './storage.js';
import type { HostMatrix, Measures } from './types.js';

/** Sums a matrix, or its squares, both ways. Throws at its first negative, infinite or NaN entry. */
export function measure(name: string, matrix: HostMatrix, squared = false): Measures {
  const [rowSums, columnSums] = matrix.shape.map((lines) => new Float64Array(lines));
  const largest = storageOf(matrix).addUp([rowSums, columnSums], squared);
  const total = sum(columnSums);
  if (!Number.isFinite(largest + total)) checkEntries(name, matrix);
  return { rowSums, columnSums, total, largest };
}

/** Throws at the first negative or infinite entry, and at NaN unless that is allowed. */
export function checkEntries(name: string, matrix: HostMatrix, allowNaN = false): void {
  const { values } = matrix;
  let bad = 0;
  for (; bad < values.length; bad++) {
    const value = values[bad];
    if (!(value >= 0 && value < Infinity) && !(allowNaN && Number.isNaN(value))) break;
  }
  if (bad === values.length) return;
  forEachEntry(matrix, (value, row, column, k) => {
    if (k === bad) throw entryError(name, value, row, column);
  });
}
