import { closeCostOf } from '../engines/engine.js';
import { sum } from '../util/numbers.js';
import type { ScaledProblem } from './scaled-problem.js';

/** About Σ weight · value^β, scaled: the size of the terms that make up the cost. */
export function magnitudeOf({ loss, dataSum, halfSquares, data }: ScaledProblem): number {
  if (halfSquares) return 2 * sum(halfSquares.H);
  if (!loss.stressesSmallValues) return dataSum;
  return dataSum ** loss.degree * (data.shape[0] * data.shape[1]) ** (1 - loss.degree);
}

/** The rounding error of an engine's `cost`, both in the user's units. */
export function roundingOf(problem: ScaledProblem, magnitude: number, cost: number): number {
  const { passes, costUnit } = problem;
  // All lines share the Gram matrix, so its errors do not cancel.
  const byGram = passes === 'gram' && cost >= closeCostOf(problem) * costUnit;
  if (byGram) return 4e-7 * ((magnitude / 2) * costUnit);
  // Each entry adds a rounding error of its own, and no entry is much above 1.
  return 2e-7 * Math.sqrt(magnitude) * costUnit;
}
