import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import type { Local, Subproblem } from './local.js';
import { dotLines, power } from './ops.js';

/** The power of the multiplicative step that never raises the cost, with or without L2. */
export const safeExponent = (beta: number, hasQuadratic: boolean): number =>
  1 / ((hasQuadratic ? 2 : Math.max(beta, 1)) - beta + 1);

/** Lee and Seung's multiplicative update, h ← h ⊙ (neg / s)^γ. For plain KL, γ is 1. */
export function muStep(
  { own, multiplier }: Pick<Local, 'own' | 'multiplier'>,
  problem: Subproblem,
  gamma = problem.safeExponent,
): tf.Tensor2D {
  return problem.clip(tf.mul(own, power(multiplier, gamma)));
}

/** With L2 the usual power can raise a line's `costs`. A line where it does takes the safe one. */
export function checkedMuStep(
  local: Pick<Local, 'own' | 'multiplier'>,
  problem: Subproblem,
  costs: tf.Tensor2D,
  beta: number,
): tf.Tensor2D {
  const [usual] = problem.costed(muStep(local, problem, safeExponent(beta, false)));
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
