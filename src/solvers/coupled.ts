import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction } from '../objective/losses/index.js';
import { scalar } from './constant-tensors.js';
import {
  INNER_MOMENTUM,
  INNER_STEP_SIZE,
  INNER_STEPS,
  MAX_FLATTENING,
  MAX_SHRINK,
  SUFFICIENT_GAIN,
  TINY,
} from './constants.js';
import { choose, type Costed, type Local, type Subproblem } from './local.js';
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
import { untaped } from './tape.js';

/** What the quadratic models of all lines share. */
interface Model {
  C: tf.Tensor2D;
  relaxation: number;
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
): Costed {
  const { own, neg, pos, multiplier, free } = local;
  const descent = tf.sub(neg, pos);
  const newton = tf.tidy(() => problem.rescale(coupledNewton(local, descent, model)));
  const midway = times(tf.add<tf.Tensor2D>(own, newton), 0.5);
  const [whole, half, safe] = problem.costed(newton, midway, muStep(local, problem));
  const gain = certainGain(free ? tf.mul(own, free) : own, descent, multiplier);
  const threshold = tf.sub(costs, times(gain, 1.5 * SUFFICIENT_GAIN * problem.safeExponent));
  const fallback = choose(() => tf.lessEqual(half.costs, threshold), half, safe);
  return choose(() => tf.lessEqual(whole.costs, threshold), whole, fallback);
}

/** K: how the parts in `other` overlap, given how large the model is at each of their entries. */
export function overlaps(
  other: tf.Tensor2D,
  own: tf.Tensor2D,
  { degree }: LossFunction,
  product = multiply,
): tf.Tensor2D {
  const sizes = dotLines(other, sumLines(own));
  const weighted = divide<tf.Tensor2D>(other, power(sizes, 2 - degree));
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
 * the line's own diagonal and the correlations `C`. Components where `free` is 0 stay put.
 */
function coupledNewton(
  { own, multiplier, curvature, free }: Local,
  descent: tf.Tensor,
  { C, relaxation, isKl }: Model,
): tf.Tensor2D {
  let root = tf.sqrt(atLeast(curvature, TINY));
  // KL flattens as an entry grows and steepens as it shrinks, so this is the curvature ahead.
  if (isKl)
    root = tf.div(
      root,
      tf.minimum(atLeast(multiplier, 1 / MAX_FLATTENING), scalar(MAX_FLATTENING)),
    );
  const size = free ? times(free, INNER_STEP_SIZE) : scalar(INNER_STEP_SIZE);
  const rates = tf.div(size, atLeast(tf.sum(C, 0), 1));
  const carried = diagonal(C.shape[0], 1 + INNER_MOMENTUM);
  const transition = tf.sub<tf.Tensor2D>(carried, tf.mul(C, rates));
  const drive = tf.mul(tf.div(descent, root), times(rates, relaxation));
  const lowest = times(tf.mul(own, root), -MAX_SHRINK);

  const first = times(drive, 0.5);
  // An entry whose first step reaches its bound stays there.
  const pinned = untaped(() => tf.less(first, lowest));
  const bias = tf.where(pinned, tf.sub(drive, scalar(1 / TINY)), drive);

  let previous: tf.Tensor2D | undefined;
  let x = tf.maximum<tf.Tensor2D>(first, lowest);
  for (let step = 1; step < INNER_STEPS; step++) {
    const next = tf.tidy(() => {
      const back = previous ? [times(previous, -INNER_MOMENTUM)] : [];
      return tf.maximum<tf.Tensor2D>(tf.addN([bias, ...back, multiply(x, transition)]), lowest);
    });
    previous?.dispose();
    [previous, x] = [x, next];
  }
  return tf.add(own, tf.div(x, root));
}
