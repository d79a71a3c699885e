import { show } from '../util/show.js';

/** The largest float32 as it is usually printed. That is a little more, and rounds back to it. */
export const FLOAT32_MAX = 3.4028235e38;

/** Whether a matrix can hold `value`. NaN passes: it may mark a missing entry. */
export function isStorable(value: unknown): value is number {
  return typeof value === 'number' && !(value < 0) && !(value > FLOAT32_MAX);
}

/** The error for an entry that cannot be factorized. Rows and columns count from 0. */
export function entryError(name: string, value: unknown, row: number, column: number): Error {
  const place = `at row ${row}, column ${column}`;
  if (typeof value !== 'number') {
    return new TypeError(`${name} has ${show(value)} ${place}; entries must be numbers.`);
  }
  if (Number.isNaN(value)) return new RangeError(`${name} has NaN ${place}.`);
  if (value < 0) return new RangeError(`${name} has a negative entry, ${value}, ${place}.`);
  if (value === Infinity) return new RangeError(`${name} has an infinite entry ${place}.`);
  return new RangeError(`${name} has ${value} ${place}, which is too large for float32.`);
}
