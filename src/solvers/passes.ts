import type * as tf from '@tensorflow/tfjs-core';

/**
 * With Z = own · otherᵀ and Q = V/Z. Every result has one row per line. These are KL's formulas,
 * and ./gradient.ts has those of the other losses.
 */
export interface Statistics {
  /** Q · other, or (Q − 1) · other if the pass `isCentred`. */
  neg: tf.Tensor2D;
  /** (Q/Z) · other² */
  curvature?: tf.Tensor2D;
  /** Σ v log(v/z), or `byResiduals` or under another loss the whole cost, as a vector or a column. */
  losses?: tf.Tensor;
  /** The loss's `pos` of Z, times other, unless the loss is KL. */
  lossPos?: tf.Tensor2D;
}

export interface Wanted {
  curvature?: boolean;
  losses?: boolean;
  /** The matrix is a quadratic's weights M: `neg` is (M ⊙ Z) · other, and `curvature` M · other². */
  asWeights?: boolean;
  byResiduals?: boolean;
}

/** Whether a pass gives the loss's neg − pos for `neg`. Only the coupled solver wants all this. */
export const isCentred = ({ byResiduals, curvature, losses }: Wanted) =>
  byResiduals && curvature && losses;

/**
 * Everything a half-step needs of one matrix, seen as lines. `own` is lines × rank and `other`
 * is entries-per-line × rank. The methods are called inside `tf.tidy` and never read back.
 */
export interface Passes {
  /** V · other */
  project(other: tf.Tensor2D): tf.Tensor2D;
  statistics(own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Statistics;
  /** The statistic `losses` alone. */
  losses(own: tf.Tensor2D, other: tf.Tensor2D, byResiduals?: boolean): tf.Tensor;
  /** `losses` for each candidate, where one pass can serve them all. It has no gradient. */
  lossesOfEach?(candidates: tf.Tensor2D[], other: tf.Tensor2D): tf.Tensor[];
  dispose(): void;
}
