import { sum } from '../util/numbers.js';

// Held-out deviance has a heavy tail. A component that one sample owns is free to predict anything
// for that sample's held-out entries, and one large sample can outweigh all the others. So the
// worst entries, samples and features count only as much as the next worst.

/** A fold's entries count up to `ENTRY_MARGIN` times the deviance that this share exceeds. */
const WORST_SHARE = 0.1;
/** Leaves all but one in a thousand entries of well-fitted Poisson counts as they are. */
const ENTRY_MARGIN = 4;
/** Among thousands of lines, more than this many large ones are the data and not outliers. */
const MOST_LINES = 10;

export const SIDES = ['samples', 'features'] as const;
export type BySide<T> = Record<(typeof SIDES)[number], T>;

export function bySide<T>(make: (side: keyof BySide<T>) => T): BySide<T> {
  return { samples: make('samples'), features: make('features') };
}

/** The largest value once `count` larger ones are set aside. */
function nextWorst(values: Float64Array, count: number): number {
  return values.slice().sort()[Math.max(values.length - 1 - count, 0)];
}

/** The share is of the non-zeros, since in sparse data they hold nearly all of the deviance. */
export function entryLimit(deviances: Float64Array, nonZeros: number): number {
  return ENTRY_MARGIN * nextWorst(deviances, Math.ceil(WORST_SHARE * nonZeros));
}

/** The most that a sample or a feature counts. `filled` lines have an entry above 0. */
export function lineLimit(deviances: Float64Array, filled: number): number {
  const worst = Math.min(Math.max(Math.floor(WORST_SHARE * filled), 1), MOST_LINES);
  return nextWorst(deviances, filled > 2 ? worst : 0);
}

/**
 * The standard error of the difference of two totals, from their paired terms. A difference that
 * lies in one term is its own error, so it never counts as clear.
 */
export function pairedError(a: Float64Array, b: Float64Array): number {
  if (a.length < 2) return 0;
  const gaps = a.map((value, i) => value - b[i]);
  const mean = sum(gaps) / gaps.length;
  return Math.sqrt((sum(gaps.map((gap) => (gap - mean) ** 2)) * gaps.length) / (gaps.length - 1));
}
