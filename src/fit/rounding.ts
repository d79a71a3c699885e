import { storageOf } from '../matrix/storage.js';
import { sum } from '../util/numbers.js';
import { capped } from './diagnostics.js';
import type { ScaledProblem } from './scaled-problem.js';

// What float32 can show of a cost. All of it is in the engine's units.

/**
 * A fit is close once its cost is under this share of the magnitude. A Gram matrix loses its digits
 * early. Under other losses C fits a line only roughly, and solving it exactly too soon does harm.
 */
export const closeShareOf = ({ loss }: ScaledProblem): number => (loss.usesGram ? 1.5e-3 : 1e-4);

/** About Σ weight · value^β: the size of the terms that make up the cost. */
export function magnitudeOf({ loss, dataSum, halfSquares, data }: ScaledProblem): number {
  if (halfSquares) return 2 * sum(halfSquares.H);
  if (!loss.stressesSmallValues) return dataSum;
  return dataSum ** loss.degree * (data.shape[0] * data.shape[1]) ** (1 - loss.degree);
}

/** The cost of an exact fit, for all practical ends. A few huge lines, or counts, do not raise it. */
export function negligibleOf(problem: ScaledProblem, magnitude: number): number {
  const { loss, halfSquares, lineSums, data, costUnit } = problem;
  const lines = (halfSquares ?? lineSums).H;
  const ordinary = (magnitude * sum(capped(lines))) / (sum(lines) || 1);
  const underCounts =
    loss.dispersion === undefined ? Infinity : (0.01 * storageOf(data).entries) / costUnit;
  return Math.min(1e-8 * ordinary, underCounts);
}

/** What it costs that the factors have float32's digits, however exactly the cost is summed. */
export const leastRoundingOf = (magnitude: number): number => 1e-14 * magnitude;

/** The rounding error of an engine's `cost`. */
export function roundingOf(
  { passes }: ScaledProblem,
  magnitude: number,
  cost: number,
  byResiduals?: boolean,
): number {
  // Each entry adds a rounding error of its own, and no entry is much above 1.
  if (byResiduals) return 2e-7 * Math.sqrt(cost) + leastRoundingOf(magnitude);
  // All lines share the Gram matrix, so its errors do not cancel.
  return 2e-7 * (passes === 'gram' ? magnitude : Math.sqrt(magnitude));
}
