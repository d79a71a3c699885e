import { CLOSE_FIT } from '../engines/engine.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { isStored } from '../matrix/stored.js';
import { sum } from '../util/numbers.js';
import type { ScaledProblem } from './scaled-problem.js';

/** About Σ weight · value^β, scaled: the size of the terms that make up the cost. */
export function magnitudeOf({ beta = 1, dataSum, halfSquares, data }: ScaledProblem): number {
  if (halfSquares) return 2 * sum(halfSquares.H);
  return beta >= 1 ? dataSum : dataSum ** beta * (data.shape[0] * data.shape[1]) ** (1 - beta);
}

/** The rounding error of an engine's `cost`, both in the user's units. */
export function roundingOf(problem: ScaledProblem, magnitude: number, cost: number): number {
  const { beta, data, weights, costUnit } = problem;
  const zeroCost = (magnitude / 2) * costUnit;
  const isFar = !weights && cost >= CLOSE_FIT * zeroCost;
  // All lines share the Gram matrix, so its errors do not cancel.
  if (beta === 2 && (data instanceof SparseMatrix || isStored(data) || isFar))
    return 4e-7 * zeroCost;
  // Each entry adds a rounding error of its own, and no entry is much above 1.
  return 2e-7 * Math.sqrt(magnitude) * costUnit;
}
