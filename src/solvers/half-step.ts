import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import { MIN_SHARE, TINY } from './constants.js';
import { correlation, coupledStep, overlaps } from './coupled.js';
import { dnaStep } from './dna.js';
import type { Lines, Subproblem } from './local.js';
import { measure, type Measured } from './gradient.js';
import { checkedMuStep, muStep, safeExponent } from './mu.js';
import { atLeast, divide, dotLines, spread, sumLines, times } from './ops.js';
import { untaped } from './tape.js';

export type Solver = 'coupled' | 'dna' | 'mu';

/** A solver and its settings. */
export interface Method {
  solver: Solver;
  epsilon: number;
  alpha: number;
  /** The coupled solver goes this many times as far as Newton's step. */
  relaxation: number;
}

/** New lines, with their costs as a column if the solver had to find them. */
export type Update = { factor: tf.Tensor2D; costs?: tf.Tensor2D };

/** Updates `own` (lines × rank) against `other`. It is the same for W and for H. */
export function halfStep(
  lines: Lines,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
  { solver, epsilon, alpha, relaxation }: Method,
): Update {
  return tf.tidy(() => {
    const { beta = 1, quadratic, free } = lines;
    const checksMu = solver === 'mu' && !!quadratic && beta < 2;
    const measured = measure(lines, own, other, {
      curvature: solver !== 'mu',
      losses: solver === 'coupled' || checksMu,
    });
    const { pos, neg, curvature, costs, offset, gram } = measured;

    const problem = subproblemOf(lines, measured, own, other);
    const multiplier = tf.div<tf.Tensor2D>(neg, pos);
    if (!curvature) {
      const local = { own, multiplier };
      return {
        factor: costs ? checkedMuStep(local, problem, costs, beta) : muStep(local, problem),
      };
    }
    const local = { own, pos, neg, multiplier, curvature, free };
    if (!costs) return dnaStep(local, problem, epsilon, alpha);
    // K over lines^(β−2) is the Hessian of a line of average size, to which the L2 penalty adds.
    const findC = () =>
      correlation(
        gram ?? overlaps(other, own, beta),
        quadratic && times(quadratic, own.shape[0] ** (beta - 2)),
      );
    const model = { C: lines.given?.C ?? tf.tidy(findC), relaxation, isKl: beta === 1 };
    const next = coupledStep(local, problem, costs, model);
    return offset ? { ...next, costs: tf.add<tf.Tensor2D>(next.costs, offset()) } : next;
  });
}

function subproblemOf(
  { beta = 1, quadratic, lineSums, free }: Lines,
  { pos, neg, costsOf }: Measured,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
): Subproblem {
  const onlyFree = (x: tf.Tensor) => (free ? tf.mul(x, free) : x);
  const floor = untaped(() => {
    const total = beta === 1 ? tf.sum(pos, -1, true) : atLeast(tf.sum(sumLines(other)), TINY);
    return spread(tf.div(times(lineSums, MIN_SHARE), total), own);
  });
  const clip = (x: tf.Tensor): tf.Tensor2D => {
    const floored = tf.maximum<tf.Tensor2D>(x, floor);
    return free ? tf.where(tf.greater(free, scalar(0)), floored, own) : floored;
  };
  return {
    safeExponent: safeExponent(beta, !!quadratic),
    clip,
    rescale(x) {
      if (beta !== 1 || quadratic) return clip(x);
      // With every component free, the target is the line's sum.
      const target = dotLines(onlyFree(own), neg);
      return clip(tf.mul(x, divide(target, dotLines(onlyFree(x), pos))));
    },
    costed: (...candidates) =>
      costsOf(candidates).map((costs, k) => ({ factor: candidates[k], costs })),
  };
}
