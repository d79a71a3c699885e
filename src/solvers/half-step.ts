import * as tf from '@tensorflow/tfjs-core';
import type { DefaultsIn } from '../options/select.js';
import { scalar } from './constant-tensors.js';
import { MIN_SHARE, TINY } from './constants.js';
import { correlation, coupledStep, overlaps } from './coupled.js';
import { dnaStep } from './dna.js';
import { couplingOf } from './inner-solve.js';
import type { Choice, Lines, Subproblem } from './local.js';
import { measure, type Measured } from './gradient.js';
import { checkedMuStep, muNeedsCheck, muStep } from './mu.js';
import { atLeast, divide, dotLines, spread, sumLines, times } from './ops.js';
import { untaped } from './tape.js';

/** A solver and its settings. */
export interface Method extends DefaultsIn<'method'> {
  /** The coupled solver goes this many times as far as Newton's step. */
  relaxation: number;
  /** The steps of conjugate gradients with which it finishes each inner solve. Default 0. */
  conjugateSteps?: number;
  /**
   * Sums the costs, and its gradient, from each entry's residual, which keeps their digits where
   * the model is close to the data. `hasResiduals` in ../fit/step-params.ts says for which data.
   */
  byResiduals?: boolean;
}

/** New lines, with their costs as a column if the solver had to find them. */
export type Update = { factor: tf.Tensor2D; costs?: tf.Tensor2D };

/** Updates `own` (lines × rank) against `other`. It is the same for W and for H. */
export function halfStep(
  lines: Lines,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
  method: Method,
): Update {
  return tf.tidy(() => {
    const { loss, quadratic, free } = lines;
    const { solver, relaxation, conjugateSteps = 0 } = method;
    const checksMu = solver === 'mu' && muNeedsCheck(loss, !!quadratic);
    const measured = measure(lines, own, other, {
      curvature: solver !== 'mu',
      losses: solver === 'coupled' || checksMu,
    });
    const { pos, neg, descent, curvature, costs, offset, gram } = measured;

    const problem = subproblemOf(lines, measured, own, other);
    const multiplier = tf.div<tf.Tensor2D>(neg, pos);
    if (!curvature) {
      const local = { own, multiplier };
      return {
        factor: costs ? checkedMuStep(local, problem, costs, loss) : muStep(local, problem),
      };
    }
    const local = { own, pos, neg, descent, multiplier, curvature, free };
    const updateTo = (choice: Choice): Update => {
      const factor = choice('factor');
      if (lines.given) return { factor };
      return {
        factor,
        costs: offset ? tf.add<tf.Tensor2D>(choice('costs'), offset()) : choice('costs'),
      };
    };
    if (!costs) return updateTo(dnaStep(local, problem, method));
    // K over lines^(β−2) is the Hessian of a line of average size, to which the quadratic term adds.
    const findC = () =>
      correlation(
        gram ?? overlaps(other, own, loss),
        quadratic && times(quadratic, own.shape[0] ** (loss.degree - 2)),
      );
    const coupling = lines.given?.coupling ?? couplingOf(tf.tidy(findC), free);
    const model = { coupling, relaxation, conjugateSteps, isKl: loss.usesKlKernels };
    return updateTo(coupledStep(local, problem, costs, model));
  });
}

function subproblemOf(
  { loss, linear, quadratic, lineSums, free }: Lines,
  { pos, neg, costsOf }: Measured,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
): Subproblem {
  const onlyFree = (x: tf.Tensor) => (free ? tf.mul(x, free) : x);
  const floor = untaped(() => {
    // The penalties count, or the floor would grow as they shrink the other factor.
    const penalties = () => (quadratic ? tf.add(linear, tf.sqrt(quadratic)) : linear);
    const prices = loss.usesKlKernels ? pos : atLeast(tf.add(sumLines(other), penalties()), TINY);
    const total = tf.sum(prices, -1, true);
    return spread(tf.div(times(lineSums, MIN_SHARE), total), own);
  });
  const clip = (x: tf.Tensor): tf.Tensor2D => {
    const floored = tf.maximum<tf.Tensor2D>(x, floor);
    return free ? tf.where(tf.greater(free, scalar(0)), floored, own) : floored;
  };
  return {
    safeExponent: loss.muExponent(!!quadratic),
    clip,
    rescale(x) {
      if (!loss.usesKlKernels || quadratic) return clip(x);
      // With every component free, the target is the line's sum.
      const target = dotLines(onlyFree(own), neg);
      return clip(tf.mul(x, divide(target, dotLines(onlyFree(x), pos))));
    },
    costed: (...candidates) =>
      costsOf(candidates).map((costs, k) => ({ factor: candidates[k], costs })),
  };
}
