import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import { choose, type Choice, type Local, type Subproblem } from './local.js';
import { muStep } from './mu.js';
import { atLeast, divide, times } from './ops.js';
import { untaped } from './tape.js';

// H. Van hamme, "The Diagonalized Newton Algorithm for Nonnegative Matrix Factorization", 2013.

type Limits = Record<'epsilon' | 'alpha', number>;

/** The paper's half-step: each line takes the Newton step or MU, whichever costs less. */
export function dnaStep(local: Local, problem: Subproblem, limits: Limits): Choice {
  const stepped = tf.tidy(() => problem.rescale(diagonalNewton(local, limits)));
  const [newton, safe] = problem.costed(stepped, muStep(local, problem));
  return choose(
    () => tf.less(newton.costs, safe.costs),
    newton,
    (key) => safe[key],
  );
}

/**
 * Equations 15 and 17. A minimum has a·h = 0 in every entry, and b is how fast a falls as h grows:
 *
 *     a = Wᵀ(v/z) / s − 1              b = (W²)ᵀ(v/z²) / s
 *     h ← h · max(hb / (hb − a), ε)    where a < 0
 *     h ← h + min(a / b, αh)           elsewhere
 */
function diagonalNewton(local: Local, { epsilon, alpha }: Limits): tf.Tensor2D {
  const { own, pos, multiplier, curvature } = local;
  const a = tf.sub(multiplier, scalar(1));
  const b = tf.div(curvature, pos);
  const hb = tf.mul(own, b);
  // With |a|, this stays finite where it is not taken, as the gradient of `where` needs.
  const shrunk = tf.mul<tf.Tensor2D>(own, atLeast(divide(hb, tf.add(hb, tf.abs(a))), epsilon));
  const grown = tf.add<tf.Tensor2D>(own, tf.minimum(divide(a, b), times(own, alpha)));
  const falls = untaped(() => tf.less(a, scalar(0)));
  return tf.where(falls, shrunk, grown);
}
