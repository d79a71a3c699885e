import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import {
  INNER_MOMENTUM,
  INNER_STEP_SIZE,
  INNER_STEPS,
  LEAST_CURVE,
  PAST_BOUND,
  TINY,
} from './constants.js';
import { atLeast, diagonal, dotLines, multiply, times } from './ops.js';
import { untaped } from './tape.js';

/** What the lines' quadratics share. Components where `free` is 0 stay put. */
export interface Coupling {
  C: tf.Tensor2D;
  free?: tf.Tensor1D;
  /** The length of a heavy-ball step in each component, and the step's linear part. */
  rates: tf.Tensor;
  transition: tf.Tensor2D;
}

export function couplingOf(C: tf.Tensor2D, free?: tf.Tensor1D): Coupling {
  const size = free ? times(free, INNER_STEP_SIZE) : scalar(INNER_STEP_SIZE);
  const rates = tf.div(size, atLeast(tf.sum(C, 0), 1));
  const carried = diagonal(C.shape[0], 1 + INNER_MOMENTUM);
  return { C, free, rates, transition: tf.sub(carried, tf.mul(C, rates)) };
}

/** For each line, ½ x·Cx − drive·x over x ≥ `lowest`. */
export interface Quadratic extends Coupling {
  drive: tf.Tensor2D;
  lowest: tf.Tensor2D;
}

/**
 * Projected heavy-ball steps from 0. They find many bounds at once, and hardly move where C is
 * nearly singular.
 */
export function heavyBall({ rates, transition, drive, lowest }: Quadratic): tf.Tensor2D {
  const driven = tf.mul(drive, rates);

  const first = times(driven, 0.5);
  // An entry whose first step reaches its bound stays there.
  const pinned = untaped(() => tf.less(first, lowest));
  const bias = tf.where(pinned, tf.sub(driven, scalar(1 / TINY)), driven);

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
  return x;
}

/**
 * Conjugate gradients from `x`, on the entries that are above their bound or would rise from it. A
 * step ends at the first bound that it meets, and the next starts afresh without that entry.
 * Projecting the step instead would throw it out of the narrow valley that it follows.
 */
export function conjugateGradients(
  { C, drive, lowest, free }: Quadratic,
  x: tf.Tensor2D,
  steps: number,
): tf.Tensor2D {
  const zeros = tf.zerosLike(x);
  const least = atLeast(times(dotLines(drive, drive), LEAST_CURVE), TINY);
  const afresh = tf.zerosLike(least);
  const slope = tf.sub(multiply(x, C), drive);
  const above = tf.sub(x, lowest);
  const room = tf.where(tf.less(slope, zeros), atLeast(above, 2 * TINY), above);
  let state: Record<string, tf.Tensor> = {
    room: atLeast(free ? tf.mul(room, free) : room, TINY),
    slope,
    p: zeros,
    carry: afresh,
  };
  for (let step = 0; step < steps; step++) {
    const last = state;
    state = tf.tidy((): typeof state => {
      const r = tf.where(tf.greater(last.room, scalar(TINY)), last.slope, zeros);
      const size = dotLines(r, r);
      const p = step ? tf.add(r, tf.mul(last.p, tf.mul(size, last.carry))) : r;
      const image = multiply(p as tf.Tensor2D, C);
      const whole = tf.div(size, tf.maximum(dotLines(p, image), least));
      const reach = tf.mul(whole, tf.max(tf.div(p, last.room), 1, true));
      const length = tf.div(whole, atLeast(times(reach, 1 / PAST_BOUND), 1));
      const room = atLeast(tf.sub(last.room, tf.mul(p, length)), TINY);
      if (step === steps - 1) return { room };
      return {
        room,
        slope: tf.sub(last.slope, tf.mul(image, length)),
        p,
        carry: tf.where(tf.greater(reach, scalar(1)), afresh, tf.reciprocal(tf.add(size, least))),
      };
    });
    if (step) tf.dispose(last);
  }
  return tf.add(state.room, lowest);
}
