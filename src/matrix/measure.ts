import { sum } from '../util/numbers.js';
import { entryError } from './entries.js';
import { forEachEntry, storageOf } from './storage.js';
import type { HostMatrix, Measures } from './types.js';

/** Sums a matrix, or its squares, both ways. Throws at its first negative, infinite or NaN entry. */
export function measure(name: string, matrix: HostMatrix, squared = false): Measures {
  const [rowSums, columnSums] = matrix.shape.map((lines) => new Float64Array(lines));
  const largest = storageOf(matrix).addUp([rowSums, columnSums], squared);
  const total = sum(columnSums);
  if (!Number.isFinite(largest + total)) {
    forEachEntry(matrix, (value, row, column) => {
      if (!(value >= 0 && value < Infinity)) throw entryError(name, value, row, column);
    });
  }
  return { rowSums, columnSums, total, largest };
}
