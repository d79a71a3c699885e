import * as tf from '@tensorflow/tfjs-core';
import { MIN_OBSERVED, TINY } from './constants.js';
import type { Lines } from './local.js';
import { atLeast, diagonal, dotLines, multiply, sumLines, times, transpose } from './ops.js';
import type { Wanted } from './passes.js';
import { untaped } from './tape.js';

// The loss as the solvers see it: a gradient `linear − pull`, a curvature, and each line's cost.
// With weights m and z = Wh, the β-divergence has
//
//     pull = Wᵀ(m v z^(β−2))      linear = Wᵀ(m z^(β−1))      curvature = (W²)ᵀ(m z^(β−2))
//
// to which the penalties add. KL keeps its exact curvature, (W²)ᵀ(m v/z²).

export interface Measured {
  pull: tf.Tensor2D;
  linear: tf.Tensor;
  curvature?: tf.Tensor2D;
  /** Each line's cost with its penalties, less any `offset`, as a column, if `logs` were wanted. */
  costs?: tf.Tensor2D;
  /** The same for other lines. It needs `costs`, unless the loss is KL. */
  costsOf(candidates: tf.Tensor2D[]): tf.Tensor2D[];
  /** What those costs leave out, as it would drown their differences in float32. */
  offset?(): tf.Tensor2D;
  /** otherᵀ · other, if the loss needed it. */
  gram?: tf.Tensor2D;
}

/** The loss and penalties at `own`. Call it inside `tf.tidy`. */
export function measure(
  lines: Lines,
  own: tf.Tensor2D,
  other: tf.Tensor2D,
  wanted: Wanted,
): Measured {
  const loss = (lines.byGram ? quadratic : byEntries)(lines, own, other, wanted);
  const { ridge } = lines;
  if (!ridge) return loss;
  const withRidge = (costs: tf.Tensor2D, x: tf.Tensor2D) =>
    tf.add<tf.Tensor2D>(costs, ridgeCosts(x, ridge));
  return {
    ...loss,
    linear: tf.add(loss.linear, tf.mul(own, ridge)),
    curvature: loss.curvature && tf.add<tf.Tensor2D>(loss.curvature, ridge),
    costs: loss.costs && withRidge(loss.costs, own),
    costsOf: (candidates) => loss.costsOf(candidates).map((it, k) => withRidge(it, candidates[k])),
  };
}

/** The cost of each line with its penalties, as a column. */
export function lineCosts(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D): tf.Tensor2D {
  return tf.tidy(() => {
    if (lines.byGram) return measure(lines, own, other, { logs: true }).costs!;
    const rest = linearCosts(lines, own, constantSlope(lines, other));
    const costs = tf.add<tf.Tensor2D>(asColumn(lines.passes.logs(own, other)), rest);
    return lines.ridge ? tf.add(costs, ridgeCosts(own, lines.ridge)) : costs;
  });
}

const ridgeCosts = (x: tf.Tensor2D, ridge: tf.Tensor) => times(dotLines(tf.mul(x, ridge), x), 0.5);

function byEntries(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Measured {
  const { passes } = lines;
  const slope = constantSlope(lines, other);
  const { pull, push, curvature, logs } = passes.statistics(own, other, wanted);
  // Beside `own`'s cost, a candidate's needs only the change in the linear part.
  const rest = (x: tf.Tensor2D) =>
    logs ? dotLines(tf.sub(x, own), slope) : linearCosts(lines, x, slope);
  return {
    pull,
    linear: push ? tf.add(push, slope) : slope,
    curvature,
    costs: logs && asColumn(logs),
    offset: logs && (() => linearCosts(lines, own, slope)),
    costsOf(candidates) {
      const together = passes.logsOfEach?.(candidates, other);
      return candidates.map((x, k) =>
        untaped(() =>
          tf.add<tf.Tensor2D>(asColumn(together?.[k] ?? passes.logs(x, other)), rest(x)),
        ),
      );
    },
  };
}

/**
 * The part of `linear` that does not depend on the lines: the L1 penalty, and under KL the sum of
 * each component of `other`, weighted as each line's entries are.
 */
function constantSlope({ beta = 1, weights, penalty, given }: Lines, other: tf.Tensor2D) {
  if (given) return given.linear;
  if (beta !== 1) return atLeast(penalty, TINY);
  let sums: tf.Tensor = sumLines(other);
  if (weights) {
    const whole = times(sums, weights.base);
    sums = tf.maximum(tf.add(whole, weights.passes.project(other)), times(whole, MIN_OBSERVED));
  }
  return atLeast(tf.add(sums, penalty), TINY);
}

/** What a cost has beside `logs`: the L1 penalty, and under KL Σz − Σv. */
function linearCosts({ beta = 1, masses }: Lines, own: tf.Tensor2D, slope: tf.Tensor): tf.Tensor2D {
  return beta === 1 ? tf.sub(dotLines(own, slope), masses) : dotLines(own, slope);
}

const asColumn = (x: tf.Tensor) => (x.rank === 1 ? tf.expandDims(x, 1) : x) as tf.Tensor2D;

/**
 * Under the Frobenius loss a line's cost is energy + ½h·Ah − h·pull. A is the Gram matrix of
 * `other`, corrected by any weights, so sparse data stays sparse.
 */
function quadratic(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Measured {
  const { passes, weights, energies } = lines;
  const gram = multiply(transpose(other), other);
  const hessianTimes = (x: tf.Tensor2D, curvature?: boolean) => {
    const weighed = weights?.passes.statistics(x, other, { asWeights: true, curvature });
    if (weighed && !weights!.base) return { image: weighed.pull, curvature: weighed.curvature };
    const image = weighed ? tf.add(multiply(x, gram), weighed.pull) : multiply(x, gram);
    if (!curvature) return { image };
    const whole = tf.sum(tf.mul(gram, diagonal(gram.shape[0], 1)), 0);
    const observed = tf.add(weighed?.curvature ?? tf.zerosLike(x), whole);
    return { image, curvature: tf.maximum<tf.Tensor2D>(observed, times(whole, MIN_OBSERVED)) };
  };

  const pull = passes.project(other);
  const slope = constantSlope(lines, other);
  const { image, curvature } = hessianTimes(own, wanted.curvature);
  const linear = tf.add(tf.relu(image), slope);
  if (!wanted.logs) return { pull, linear, curvature, gram, costsOf: () => [] };

  const net = tf.sub(slope, pull);
  const costs = energies
    ? tf.add<tf.Tensor2D>(energies, dotLines(own, tf.add(times(image, 0.5), net)))
    : tf.zerosLike(lines.masses);
  const gradient = tf.add(image, net);
  // Found as a change, a candidate's cost keeps its digits.
  const costOf = (x: tf.Tensor2D) => {
    const move = tf.sub<tf.Tensor2D>(x, own);
    const change = dotLines(move, tf.add(gradient, times(hessianTimes(move).image, 0.5)));
    return tf.add<tf.Tensor2D>(costs, change);
  };
  const costsOf = (candidates: tf.Tensor2D[]) => candidates.map((x) => tf.tidy(() => costOf(x)));
  return { pull, linear, curvature, gram, costs, costsOf };
}
