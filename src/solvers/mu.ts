import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction } from '../objective/losses/index.js';
import { scalar } from './constant-tensors.js';
import type { Local, Subproblem } from './local.js';
import { dotLines, power } from './ops.js';

/** Whether a quadratic penalty can make the update of the usual exponent raise the cost. */
export const muNeedsCheck = (loss: LossFunction, hasQuadratic: boolean): boolean =>
  loss.muExponent(hasQuadratic) < loss.muExponent(false);

/** Lee and Seung's multiplicative update, h ← h ⊙ (neg / s)^γ. For plain KL, γ is 1. */
export function muStep(
  { own, multiplier }: Pick<Local, 'own' | 'multiplier'>,
  problem: Subproblem,
  gamma = problem.safeExponent,
): tf.Tensor2D {
  return problem.clip(tf.mul(own, power(multiplier, gamma)));
}

/** A line whose `costs` the usual exponent raises takes the safe one. */
export function checkedMuStep(
  local: Pick<Local, 'own' | 'multiplier'>,
  problem: Subproblem,
  costs: tf.Tensor2D,
  loss: LossFunction,
): tf.Tensor2D {
  const [usual] = problem.costed(muStep(local, problem, loss.muExponent(false)));
  return tf.where(tf.lessEqual(usual.costs, costs), usual.factor, muStep(local, problem));
}

/**
 * Two thirds of a lower bound on what MU would gain on each line under KL, as a column. `descent` is
 * neg − s, or s·a, and the bound is from (1 + a) log(1 + a) − a ≥ 1.5 a² / (3 + a).
 */
export function certainGain(
  own: tf.Tensor2D,
  descent: tf.Tensor,
  multiplier: tf.Tensor,
): tf.Tensor2D {
  const share = tf.div(tf.sub(multiplier, scalar(1)), tf.add(multiplier, scalar(2)));
  return dotLines(tf.mul(own, descent), share);
}
