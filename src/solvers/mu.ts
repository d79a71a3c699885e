import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import type { Local, Moves } from './local.js';
import { dotLines, power } from './ops.js';

/** The power of the multiplicative step that never raises the cost, with or without L2. */
export const safePower = (beta: number, hasRidge: boolean): number =>
  1 / ((hasRidge ? 2 : Math.max(beta, 1)) - beta + 1);

/** Lee and Seung's multiplicative update, h ← h ⊙ (pull / s)^γ. For plain KL, γ is 1. */
export function muStep(
  { own, growth }: Pick<Local, 'own' | 'growth'>,
  moves: Moves,
  gamma = moves.safePower,
): tf.Tensor2D {
  return moves.settle(tf.mul(own, power(growth, gamma)));
}

/** With L2 the usual power can raise a line's `costs`. A line where it does takes the safe one. */
export function checkedMuStep(
  local: Pick<Local, 'own' | 'growth'>,
  moves: Moves,
  costs: tf.Tensor2D,
  beta: number,
): tf.Tensor2D {
  const [usual] = moves.costed(muStep(local, moves, safePower(beta, false)));
  return tf.where(tf.lessEqual(usual.costs, costs), usual.factor, muStep(local, moves));
}

/**
 * Two thirds of a lower bound on what MU would gain on each line under KL, as a column. `rise` is
 * pull − s, or s·a, and the bound is from (1 + a) log(1 + a) − a ≥ 1.5 a² / (3 + a).
 */
export function certainGain(own: tf.Tensor2D, rise: tf.Tensor, growth: tf.Tensor): tf.Tensor2D {
  const share = tf.div(tf.sub(growth, scalar(1)), tf.add(growth, scalar(2)));
  return dotLines(tf.mul(own, rise), share);
}
