import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import { MIN_SHARE, TINY } from './constants.js';
import { correlation, coupledStep, overlaps } from './coupled.js';
import { dnaStep } from './dna.js';
import type { Lines, Moves } from './local.js';
import { measure, type Measured } from './losses.js';
import { checkedMuStep, muStep, safePower } from './mu.js';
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
    const { beta = 1, ridge, free } = lines;
    const checksMu = solver === 'mu' && !!ridge && beta < 2;
    const measured = measure(lines, own, other, {
      curvature: solver !== 'mu',
      logs: solver === 'coupled' || checksMu,
    });
    const { linear, pull, curvature, costs, offset, gram } = measured;

    const moves = movesFrom(lines, measured, own, other);
    const growth = tf.div<tf.Tensor2D>(pull, linear);
    if (!curvature) {
      const local = { own, growth };
      return { factor: costs ? checkedMuStep(local, moves, costs, beta) : muStep(local, moves) };
    }
    const local = { own, linear, pull, growth, curvature, free };
    if (!costs) return dnaStep(local, moves, epsilon, alpha);
    // K over lines^(β−2) is the Hessian of a line of average size, to which the L2 penalty adds.
    const findC = () =>
      correlation(
        gram ?? overlaps(other, own, beta),
        ridge && times(ridge, own.shape[0] ** (beta - 2)),
      );
    const model = { C: lines.given?.C ?? tf.tidy(findC), relaxation, isKl: beta === 1 };
    const next = coupledStep(local, moves, costs, model);
    return offset ? { ...next, costs: tf.add<tf.Tensor2D>(next.costs, offset()) } : next;
  });
}

function movesFrom(
  { beta = 1, ridge, masses, free }: Lines,
  { linear, pull, costsOf }: Measured,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
): Moves {
  const onlyFree = (x: tf.Tensor) => (free ? tf.mul(x, free) : x);
  const floor = untaped(() => {
    const total = beta === 1 ? tf.sum(linear, -1, true) : atLeast(tf.sum(sumLines(other)), TINY);
    return spread(tf.div(times(masses, MIN_SHARE), total), own);
  });
  const settle = (x: tf.Tensor): tf.Tensor2D => {
    const floored = tf.maximum<tf.Tensor2D>(x, floor);
    return free ? tf.where(tf.greater(free, scalar(0)), floored, own) : floored;
  };
  return {
    safePower: safePower(beta, !!ridge),
    settle,
    rescale(x) {
      if (beta !== 1 || ridge) return settle(x);
      // With every component free, the target is the line's mass.
      const target = dotLines(onlyFree(own), pull);
      return settle(tf.mul(x, divide(target, dotLines(onlyFree(x), linear))));
    },
    costed: (...candidates) =>
      costsOf(candidates).map((costs, k) => ({ factor: candidates[k], costs })),
  };
}
