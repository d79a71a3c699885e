import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import {
  INNER_MOMENTUM,
  INNER_STEP_SIZE,
  INNER_STEPS,
  MAX_BEND,
  MAX_SHRINK,
  SUFFICIENT_GAIN,
  TINY,
} from './constants.js';
import { choose, type Costed, type Local, type Moves } from './local.js';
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
export function coupledStep(local: Local, moves: Moves, costs: tf.Tensor2D, model: Model): Costed {
  const { own, pull, linear, growth, free } = local;
  const rise = tf.sub(pull, linear);
  const newton = tf.tidy(() => moves.rescale(coupledNewton(local, rise, model)));
  const midway = times(tf.add<tf.Tensor2D>(own, newton), 0.5);
  const [whole, half, safe] = moves.costed(newton, midway, muStep(local, moves));
  const gain = certainGain(free ? tf.mul(own, free) : own, rise, growth);
  const bar = tf.sub(costs, times(gain, 1.5 * SUFFICIENT_GAIN * moves.safePower));
  const fallback = choose(() => tf.lessEqual(half.costs, bar), half, safe);
  return choose(() => tf.lessEqual(whole.costs, bar), whole, fallback);
}

/** K: how the parts in `other` overlap, given how large the model is at each of their entries. */
export function overlaps(
  other: tf.Tensor2D,
  own: tf.Tensor2D,
  beta: number,
  product = multiply,
): tf.Tensor2D {
  const sizes = dotLines(other, sumLines(own));
  const weighted = divide<tf.Tensor2D>(other, power(sizes, 2 - beta));
  return product(transpose(weighted), other);
}

/** C: K with a unit diagonal, after any `ridge` is added to that. */
export function correlation(K: tf.Tensor2D, ridge?: tf.Tensor): tf.Tensor2D {
  const identity = diagonal(K.shape[0], 1);
  const overlap = ridge ? tf.add(K, tf.mul(identity, ridge)) : K;
  const lengths = tf.sqrt(atLeast(dotLines(overlap, identity), TINY));
  return tf.div(tf.div(overlap, lengths), tf.transpose(lengths));
}

/**
 * The coupled Newton step: the bounded minimum of each line's quadratic model, whose Hessian has
 * the line's own diagonal and the correlations `C`. Components where `free` is 0 stay put.
 */
function coupledNewton(
  { own, growth, curvature, free }: Local,
  rise: tf.Tensor,
  { C, relaxation, isKl }: Model,
): tf.Tensor2D {
  let root = tf.sqrt(atLeast(curvature, TINY));
  // KL flattens as an entry grows and steepens as it shrinks, so this is the curvature ahead.
  if (isKl) root = tf.div(root, tf.minimum(atLeast(growth, 1 / MAX_BEND), scalar(MAX_BEND)));
  const size = free ? times(free, INNER_STEP_SIZE) : scalar(INNER_STEP_SIZE);
  const rates = tf.div(size, atLeast(tf.sum(C, 0), 1));
  const carried = diagonal(C.shape[0], 1 + INNER_MOMENTUM);
  const transition = tf.sub<tf.Tensor2D>(carried, tf.mul(C, rates));
  const drive = tf.mul(tf.div(rise, root), times(rates, relaxation));
  const lowest = times(tf.mul(own, root), -MAX_SHRINK);

  const first = times(drive, 0.5);
  // An entry whose first step reaches its bound stays there.
  const pinned = untaped(() => tf.less(first, lowest));
  const push = tf.where(pinned, tf.sub(drive, scalar(1 / TINY)), drive);

  let previous: tf.Tensor2D | undefined;
  let x = tf.maximum<tf.Tensor2D>(first, lowest);
  for (let step = 1; step < INNER_STEPS; step++) {
    const next = tf.tidy(() => {
      const back = previous ? [times(previous, -INNER_MOMENTUM)] : [];
      return tf.maximum<tf.Tensor2D>(tf.addN([push, ...back, multiply(x, transition)]), lowest);
    });
    previous?.dispose();
    [previous, x] = [x, next];
  }
  return tf.add(own, tf.div(x, root));
}
