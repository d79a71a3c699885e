import * as tf from '@tensorflow/tfjs-core';
import { MIN_OBSERVED, TINY } from './constants.js';
import type { Lines } from './local.js';
import { atLeast, diagonal, dotLines, multiply, sumLines, times, transpose } from './ops.js';
import { isCentred, type Wanted } from './passes.js';
import { untaped } from './tape.js';

// The loss as the solvers see it: a gradient `pos − neg`, a curvature, and each line's cost.
// With weights m and z = Wh and the loss's own `pos` p(z),
//
//     neg = Wᵀ(m p v/z)      pos = Wᵀ(m p)      curvature = (W²)ᵀ(m p/z)
//
// to which the penalties add. KL keeps its exact curvature, (W²)ᵀ(m v/z²).

export interface Measured {
  neg: tf.Tensor2D;
  pos: tf.Tensor;
  /** neg − pos, if it was found from the residuals. */
  descent?: tf.Tensor;
  curvature?: tf.Tensor2D;
  /** Each line's cost with its penalties, less any `offset`, as a column, if `losses` were wanted. */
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
  const loss = (lines.byGram ? byGram : byEntries)(lines, own, other, wanted);
  const { quadratic } = lines;
  if (!quadratic) return loss;
  const slope = tf.mul(own, quadratic);
  const withQuadratic = (costs: tf.Tensor2D, x: tf.Tensor2D) =>
    tf.add<tf.Tensor2D>(costs, quadraticCosts(x, quadratic));
  return {
    ...loss,
    pos: tf.add(loss.pos, slope),
    descent: loss.descent && tf.sub(loss.descent, slope),
    curvature: loss.curvature && tf.add<tf.Tensor2D>(loss.curvature, quadratic),
    costs: loss.costs && withQuadratic(loss.costs, own),
    costsOf: (candidates) =>
      loss.costsOf(candidates).map((it, k) => withQuadratic(it, candidates[k])),
  };
}

/** The cost of each line with its penalties, as a column. */
export function lineCosts(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D): tf.Tensor2D {
  return tf.tidy(() => {
    if (lines.byGram) return measure(lines, own, other, { losses: true }).costs!;
    const rest = linearCosts(lines, own, constantSlope(lines, other));
    const costs = tf.add<tf.Tensor2D>(
      asColumn(lines.passes.losses(own, other, lines.byResiduals)),
      rest,
    );
    return lines.quadratic ? tf.add(costs, quadraticCosts(own, lines.quadratic)) : costs;
  });
}

const quadraticCosts = (x: tf.Tensor2D, quadratic: tf.Tensor) =>
  times(dotLines(tf.mul(x, quadratic), x), 0.5);

function byEntries(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Measured {
  const { passes, linear, byResiduals } = lines;
  const slope = constantSlope(lines, other);
  const found = passes.statistics(own, other, { ...wanted, byResiduals });
  const { lossPos, curvature, losses } = found;
  const pos = lossPos ? tf.add(lossPos, slope) : slope;
  const descent = isCentred({ ...wanted, byResiduals }) ? tf.sub(found.neg, linear) : undefined;
  // Beside `own`'s cost, a candidate's needs only the change in the linear part.
  const rest = (x: tf.Tensor2D) =>
    losses ? dotLines(tf.sub(x, own), byResiduals ? linear : slope) : linearCosts(lines, x, slope);
  return {
    neg: descent ? tf.relu(tf.add<tf.Tensor2D>(descent, pos)) : found.neg,
    ...{ pos, descent, curvature },
    costs: losses && asColumn(losses),
    offset: losses && (() => linearCosts(lines, own, slope)),
    costsOf(candidates) {
      const together = passes.lossesOfEach?.(candidates, other);
      const lossesOf = (k: number) =>
        asColumn(together?.[k] ?? passes.losses(candidates[k], other, byResiduals));
      return candidates.map((x, k) => untaped(() => tf.add<tf.Tensor2D>(lossesOf(k), rest(x))));
    },
  };
}

/**
 * The part of `pos` that does not depend on the lines: the linear penalty, and under KL the sum of
 * each component of `other`, weighted as each line's entries are.
 */
function constantSlope({ loss, weights, linear, given }: Lines, other: tf.Tensor2D) {
  if (given) return given.pos;
  if (!loss.usesKlKernels) return atLeast(linear, TINY);
  let sums: tf.Tensor = sumLines(other);
  if (weights) {
    const whole = times(sums, weights.base);
    sums = tf.maximum(tf.add(whole, weights.passes.project(other)), times(whole, MIN_OBSERVED));
  }
  return atLeast(tf.add(sums, linear), TINY);
}

/** What a cost has beside `losses`: the linear penalty, and under KL any Σz − Σv. */
function linearCosts(lines: Lines, own: tf.Tensor2D, slope: tf.Tensor): tf.Tensor2D {
  const { loss, linear, lineSums, byResiduals } = lines;
  if (!loss.usesKlKernels || byResiduals) return dotLines(own, linear);
  return tf.sub(dotLines(own, slope), lineSums);
}

const asColumn = (x: tf.Tensor) => (x.rank === 1 ? tf.expandDims(x, 1) : x) as tf.Tensor2D;

/**
 * Under the Frobenius loss a line's cost is ½Σv² + ½h·Ah − h·neg. A is the Gram matrix of
 * `other`, corrected by any weights, so sparse data stays sparse.
 */
function byGram(lines: Lines, own: tf.Tensor2D, other: tf.Tensor2D, wanted: Wanted): Measured {
  const { passes, weights, halfSquares } = lines;
  const gram = multiply(transpose(other), other);
  const hessianTimes = (x: tf.Tensor2D, curvature?: boolean) => {
    const weighed = weights?.passes.statistics(x, other, { asWeights: true, curvature });
    if (weighed && !weights!.base) return { image: weighed.neg, curvature: weighed.curvature };
    const image = weighed ? tf.add(multiply(x, gram), weighed.neg) : multiply(x, gram);
    if (!curvature) return { image };
    const whole = tf.sum(tf.mul(gram, diagonal(gram.shape[0], 1)), 0);
    const observed = tf.add(weighed?.curvature ?? tf.zerosLike(x), whole);
    return { image, curvature: tf.maximum<tf.Tensor2D>(observed, times(whole, MIN_OBSERVED)) };
  };

  const neg = passes.project(other);
  const slope = constantSlope(lines, other);
  const { image, curvature } = hessianTimes(own, wanted.curvature);
  const pos = tf.add(tf.relu(image), slope);
  if (!wanted.losses) return { neg, pos, curvature, gram, costsOf: () => [] };

  const net = tf.sub(slope, neg);
  const costs = halfSquares
    ? tf.add<tf.Tensor2D>(halfSquares, dotLines(own, tf.add(times(image, 0.5), net)))
    : tf.zerosLike(lines.lineSums);
  const gradient = tf.add(image, net);
  // Found as a change, a candidate's cost keeps its digits.
  const costOf = (x: tf.Tensor2D) => {
    const move = tf.sub<tf.Tensor2D>(x, own);
    const change = dotLines(move, tf.add(gradient, times(hessianTimes(move).image, 0.5)));
    return tf.add<tf.Tensor2D>(costs, change);
  };
  const costsOf = (candidates: tf.Tensor2D[]) => candidates.map((x) => tf.tidy(() => costOf(x)));
  return { neg, pos, curvature, gram, costs, costsOf };
}
