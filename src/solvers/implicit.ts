import * as tf from '@tensorflow/tfjs-core';
import { scalar } from './constant-tensors.js';
import { MIN_SHARE, TINY } from './constants.js';
import { DAMPING, FLATTEST, SOLVE_STEPS } from './implicit-constants.js';
import { atLeast, capped, divide, dotLines, multiply, power, times, transpose } from './ops.js';
import { exceeds, inverse, type Shares } from './shares.js';

// The gradient of the best codes. They satisfy the paper's conditions a·h = 0, so these are
// differentiated in place of the iterations. With z = Wh, q = v/z and the incoming gradient g:
//
//     (Wᵀ diag(q/z) W + diag(|s − Wᵀq| / h)) u = g
//     ∂/∂v = (Wu)/z        ∂/∂W = (q − 1) uᵀ − (Wu ⊙ q/z) hᵀ
//
// The second diagonal is 0 for a component in use and huge for the rest, so it stands in for an
// active set. Under another β, an entry's slope 1 − q becomes z^(β−1) (1 − q), its curvature q/z
// becomes z^(β−2) (β − 1 + (2 − β) q), and 1/z becomes z^(β−2).
//
// Below β = 1 an entry's curvature can be negative, so the matrix can be nearly singular. A sample
// whose curvature along u is under `FLATTEST` of the expected one, that of q = 1, has u shortened
// in proportion.
//
// All of it is worked in shares. Call these functions inside `tf.tidy`.

/** The model at given codes. */
function modelAt({ parts, totals, sizes }: Shares, codes: tf.Tensor2D) {
  const own = tf.mul<tf.Tensor2D>(tf.mul(codes, sizes), inverse(totals));
  const transposed = transpose(parts);
  return { own, transposed, model: atLeast(multiply(own, transposed), TINY) };
}

/** The negative slope of each entry's cost, and its curvature. */
function slopesAt({ values, loss }: Shares, model: tf.Tensor) {
  const ratio = tf.div<tf.Tensor2D>(values, model);
  const excess = tf.sub<tf.Tensor2D>(ratio, scalar(1));
  const beta = loss.degree;
  if (loss.usesKlKernels)
    return { descent: excess, curv: capped<tf.Tensor2D>(tf.div(ratio, model)) };
  // Below β = 1 it would be infinite at a feature that no component has.
  const slope = capped(power(model, beta - 1), 1 / MIN_SHARE);
  const mixed = tf.add(times(ratio, 2 - beta), scalar(beta - 1));
  const expected = capped(tf.div(slope, model));
  const curv = capped<tf.Tensor2D>(tf.mul(mixed, expected));
  return { descent: capped<tf.Tensor2D>(tf.mul(excess, slope), 1 / TINY), curv, expected };
}

/** u, samples × rank, for the gradient `upstream` of the codes. */
export function adjoint(shares: Shares, codes: tf.Tensor2D, upstream: tf.Tensor2D): tf.Tensor2D {
  const { parts, pos, perSize, loss, quadratic } = shares;
  const { curv, expected, transposed, extra, diagonal } = tf.tidy(() => {
    const { own, transposed, model } = modelAt(shares, codes);
    const { descent, curv, expected } = slopesAt(shares, model);
    const curvature = multiply(loss.isConvex ? curv : tf.abs(curv), tf.square(parts));
    // KL's `pos` has the components' sums, which `descent` counts too.
    const linear = loss.usesKlKernels ? tf.sub(pos, scalar(1)) : pos;
    const penalty = quadratic ? tf.add(linear, tf.mul(own, quadratic)) : linear;
    const slack = divide(tf.abs(tf.sub(penalty, multiply(descent, parts))), own);
    const damped = tf.add(capped(slack), times(curvature, DAMPING));
    const extra = quadratic ? tf.add(damped, quadratic) : damped;
    const diagonal = atLeast(tf.add(curvature, extra), TINY);
    return { curv, expected: loss.isConvex ? undefined : expected, transposed, extra, diagonal };
  });
  const gram = loss.usesGram && multiply(transposed, parts);
  const hessianTimes = (x: tf.Tensor2D) =>
    tf.add(
      gram ? multiply(x, gram) : multiply(tf.mul(multiply(x, transposed), curv), parts),
      tf.mul(extra, x),
    );
  // The solve squares its right side, which may be of any size.
  const right = tf.mul(upstream, perSize);
  const largest = tf.max(tf.abs(right), 1, true);
  const scaled = divide<tf.Tensor2D>(right, largest);
  const u = conjugateGradients(hessianTimes, diagonal, scaled, loss.isConvex);
  if (!expected) return tf.mul(u, largest);
  const change = multiply(u, transposed);
  const usual = tf.add(dotLines(tf.mul(change, expected), change), dotLines(tf.mul(extra, u), u));
  const share = divide(tf.relu(dotLines(u, scaled)), times(usual, FLATTEST));
  return tf.mul(u, tf.mul(largest, capped(share, 1)));
}

/**
 * Solves `apply(x) = right` for each line, with `diagonal` as the preconditioner. Unless the cost
 * `isConvex`, a direction may curve downwards, and no step is taken along it.
 */
function conjugateGradients(
  apply: (x: tf.Tensor2D) => tf.Tensor,
  diagonal: tf.Tensor,
  right: tf.Tensor2D,
  isConvex: boolean,
): tf.Tensor2D {
  const direction = tf.div<tf.Tensor2D>(right, diagonal);
  const size = dotLines(right, direction);
  let state = { x: tf.zerosLike(right), rest: tf.clone(right), direction, size };
  for (let step = 0; step < SOLVE_STEPS; step++) {
    const last = state;
    state = tf.tidy(() => {
      const image = apply(last.direction);
      const curve = dotLines(last.direction, image);
      const length = isConvex ? divide(last.size, curve) : tf.mul(last.size, inverse(curve));
      const x = tf.add<tf.Tensor2D>(last.x, tf.mul(last.direction, length));
      const rest = tf.sub<tf.Tensor2D>(last.rest, tf.mul(image, length));
      const scaled = tf.div(rest, diagonal);
      const size = dotLines(rest, scaled);
      const carried = tf.mul(last.direction, divide(size, last.size));
      return { x, rest, direction: tf.add<tf.Tensor2D>(scaled, carried), size };
    });
    tf.dispose(last);
  }
  return state.x;
}

/** ∂/∂v. It is 0 for the values that count as 0. */
export function toSamples(shares: Shares, codes: tf.Tensor2D, u: tf.Tensor2D): tf.Tensor2D {
  const { transposed, model } = modelAt(shares, codes);
  const change = tf.mul(multiply(u, transposed), exceeds(shares.values, 0));
  const { usesKlKernels, degree } = shares.loss;
  return tf.div(change, usesKlKernels ? model : atLeast(power(model, 2 - degree), TINY));
}

/** ∂/∂W, summed over the samples. */
export function toDictionary(shares: Shares, codes: tf.Tensor2D, u: tf.Tensor2D): tf.Tensor2D {
  const { own, transposed, model } = modelAt(shares, codes);
  const { descent, curv } = slopesAt(shares, model);
  const scaled = tf.mul<tf.Tensor2D>(u, shares.totals);
  const direct = multiply(transpose(scaled), descent);
  const indirect = multiply(transpose(own), tf.mul(multiply(scaled, transposed), curv));
  return tf.mul(transpose(tf.sub(direct, indirect)), shares.perSize);
}
