import type * as tf from '@tensorflow/tfjs-core';

/**
 * With Z = own · otherᵀ and Q = V/Z. Every result has one row per line. These are KL's formulas,
 * and ./losses.ts has those of the other losses.
 */
export interface Statistics {
  /** Q · other */
  pull: tf.Tensor2D;
  /** (Q/Z) · other² */
  curvature?: tf.Tensor2D;
  /** Σ v log(v/z), or another loss's whole cost, as a vector or a column. */
  logs?: tf.Tensor;
  /** Z^(β−1) · other, unless the loss is KL. */
  push?: tf.Tensor2D;
}

export interface Wanted {
  curvature?: boolean;
  logs?: boolean;
  /** The matrix is a quadratic's weights M: `pull` is (M ⊙ Z) · other, and `curvature` M · other². */
  asWeights?: boolean;
}

/**
 * Everything a half-step needs of one matrix, seen as lines. `own` is lines × rank and `other`
 * is entries-per-line × rank. The methods are called inside `tf.tidy` and never read back.
 */
export interface Passes {
  /** V · other */
  project(other: tf.Tensor2D): tf.Tensor2D;
  statistics(own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Statistics;
  /** The statistic `logs` alone. */
  logs(own: tf.Tensor2D, other: tf.Tensor2D): tf.Tensor;
  /** `logs` for each candidate, where one pass can serve them all. It has no gradient. */
  logsOfEach?(candidates: tf.Tensor2D[], other: tf.Tensor2D): tf.Tensor[];
  dispose(): void;
}
