import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction } from '../objective/losses/index.js';
import type { Coupling } from './inner-solve.js';
import type { Passes } from './passes.js';
import { untaped } from './tape.js';

// What a solver is given, and what it gives back. In the paper's terms a line of `own` is a column
// h of H, and the other factor is W; the update of W is the same with the two swapped.

/** The data, loss and constraints of one side. */
export interface Lines {
  passes: Passes;
  /** The sum of each line, as a column. */
  lineSums: tf.Tensor2D;
  /** Absent where `passes` hold the weights. */
  weights?: { base: 0 | 1; passes: Passes };
  loss: LossFunction;
  /** Go by the Gram matrix, and never form the model. */
  byGram?: boolean;
  /** As the `Method` has it. */
  byResiduals?: boolean;
  /** For `byGram`: each line's cost under a model of zeros. Without it, costs are only changes. */
  halfSquares?: tf.Tensor2D;
  /** The linear penalty term, for all lines (rank) or each (lines × rank). */
  linear: tf.Tensor;
  /** The quadratic one, for all lines (rank) or each (lines × rank); absent if there is none. */
  quadratic?: tf.Tensor;
  /** 1 for each component that may change and 0 for the rest; absent when all may. */
  free?: tf.Tensor1D;
  /** From a caller whose other factor never changes, and that wants no costs. `pos` is s's constant part. */
  given?: { pos: tf.Tensor; coupling?: Coupling };
}

/** The cost near the current lines: its gradient is `pos − neg`, and MU multiplies by `neg / pos`. */
export interface Local {
  own: tf.Tensor2D;
  /** s: the cost's linear term, for all lines (rank) or each (lines × rank). */
  pos: tf.Tensor;
  /** Wᵀ(v/z) */
  neg: tf.Tensor2D;
  /** neg − s, if it was found from the residuals. */
  descent?: tf.Tensor;
  /** neg / s, by which MU multiplies. */
  multiplier: tf.Tensor2D;
  /** (W²)ᵀ(v/z²), the diagonal of each line's Hessian. */
  curvature: tf.Tensor2D;
  /** 1 for each component that may change and 0 for the rest; absent when all may. */
  free?: tf.Tensor1D;
}

/** New lines, with their costs as a column. */
export type Costed = { factor: tf.Tensor2D; costs: tf.Tensor2D };

/** What a solver may do with a candidate. */
export interface Subproblem {
  /** The power of the multiplicative step that never raises a line's cost. */
  safeExponent: number;
  /** Applies the floor to the free components, and restores the others. */
  clip(candidate: tf.Tensor): tf.Tensor2D;
  /** Clips each line, under plain KL after scaling it to explain as much as MU's would. */
  rescale(candidate: tf.Tensor): tf.Tensor2D;
  /** Finds the candidates' costs, from the data. */
  costed(...candidates: tf.Tensor2D[]): Costed[];
}

/** The lines that a solver chose, or their costs. Neither is made until it is asked for. */
export type Choice = (key: keyof Costed) => tf.Tensor2D;

/** `test` marks the lines that take `first`. A comparison has no gradient, so it is not taped. */
export function choose(test: () => tf.Tensor, first: Costed, second: Choice): Choice {
  const takeFirst = untaped(test);
  return (key) => tf.where(takeFirst, first[key], second(key));
}
