import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction } from '../objective/losses/index.js';
import { scalar } from './constant-tensors.js';
import { MAX_FLATTENING, MAX_SHRINK, SUFFICIENT_GAIN, TINY } from './constants.js';
import { conjugateGradients, heavyBall, type Coupling } from './inner-solve.js';
import { choose, type Choice, type Local, type Subproblem } from './local.js';
import { certainGain, muStep } from './mu.js';
import {
  atLeast,
  diagonal,
  divide,
  dotLines,
  multiply,
  power,
  sumLines,
  times,
  transpose,
} from './ops.js';

/** What the quadratic models of all lines share. */
interface Model {
  coupling: Coupling;
  relaxation: number;
  conjugateSteps: number;
  isKl: boolean;
}

/**
 * The coupled half-step. Each line takes the Newton step if that gains a share of what MU is
 * certain to gain, or else half of it, or else the multiplicative update. `costs` are the lines' own.
 */
export function coupledStep(
  local: Local,
  problem: Subproblem,
  costs: tf.Tensor2D,
  model: Model,
): Choice {
  const { own, neg, pos, multiplier, free, descent = tf.sub(neg, pos) } = local;
  const newton = tf.tidy(() => problem.rescale(coupledNewton(local, descent, model)));
  const midway = times(tf.add<tf.Tensor2D>(own, newton), 0.5);
  const [whole, half, safe] = problem.costed(newton, midway, muStep(local, problem));
  const gain = certainGain(free ? tf.mul(own, free) : own, descent, multiplier);
  const threshold = tf.sub(costs, times(gain, 1.5 * SUFFICIENT_GAIN * problem.safeExponent));
  const fallback = choose(
    () => tf.lessEqual(half.costs, threshold),
    half,
    (key) => safe[key],
  );
  return choose(() => tf.lessEqual(whole.costs, threshold), whole, fallback);
}

/** K: how the parts in `other` overlap, given how large the model is at each of their entries. */
export function overlaps(
  other: tf.Tensor2D,
  own: tf.Tensor2D,
  { degree, dispersion }: LossFunction,
  product = multiply,
): tf.Tensor2D {
  const sizes = dotLines(other, sumLines(own));
  const variances = dispersion
    ? tf.add(sizes, times(tf.square(sizes), dispersion / own.shape[0]))
    : power(sizes, 2 - degree);
  const weighted = divide<tf.Tensor2D>(other, variances);
  return product(transpose(weighted), other);
}

/** C: K with a unit diagonal, after any `quadratic` is added to that. */
export function correlation(K: tf.Tensor2D, quadratic?: tf.Tensor): tf.Tensor2D {
  const identity = diagonal(K.shape[0], 1);
  const overlap = quadratic ? tf.add(K, tf.mul(identity, quadratic)) : K;
  const lengths = tf.sqrt(atLeast(dotLines(overlap, identity), TINY));
  return tf.div(tf.div(overlap, lengths), tf.transpose(lengths));
}

/**
 * The coupled Newton step: the bounded minimum of each line's quadratic model, whose Hessian has
 * the line's own diagonal and the correlations C.
 */
function coupledNewton(
  { own, multiplier, curvature }: Local,
  descent: tf.Tensor,
  { coupling, relaxation, conjugateSteps, isKl }: Model,
): tf.Tensor2D {
  let root = tf.sqrt(atLeast(curvature, TINY));
  // KL flattens as an entry grows and steepens as it shrinks, so this is the curvature ahead.
  if (isKl)
    root = tf.div(
      root,
      tf.minimum(atLeast(multiplier, 1 / MAX_FLATTENING), scalar(MAX_FLATTENING)),
    );
  const drive = tf.div<tf.Tensor2D>(relaxation === 1 ? descent : times(descent, relaxation), root);
  const lowest = times(tf.mul<tf.Tensor2D>(own, root), -MAX_SHRINK);
  const quadratic = { ...coupling, drive, lowest };
  const rough = heavyBall(quadratic);
  const x = conjugateSteps ? conjugateGradients(quadratic, rough, conjugateSteps) : rough;
  return tf.add(own, tf.div(x, root));
}
