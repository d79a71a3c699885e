import { storageOf } from '../matrix/storage.js';
import type { Problem } from './engine.js';

/** The weight that is left on a gap. It outweighs float32's rounding of a Gram matrix. */
const ANCHOR = 2 ** -18;

/**
 * Under Frobenius, a sparse line's Hessian is the Gram matrix less the part of its gaps. For a
 * component that lies almost wholly in the gaps, rounding can make that negative, and the fit would
 * run away. So each gap keeps a faint weight, as a zero.
 */
export function anchored(problem: Problem): Problem {
  const { passes, weights } = problem;
  if (passes !== 'gram' || !weights?.base) return problem;
  const { matrix } = weights;
  const values = matrix.values.map((weight) => weight + ANCHOR);
  return { ...problem, weights: { ...weights, matrix: storageOf(matrix).withValues(values) } };
}
