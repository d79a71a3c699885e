import * as tf from '@tensorflow/tfjs-core';
import { isPlainKl } from '../../objective/objective.js';
import { scalar } from '../../solvers/constant-tensors.js';
import { MIN_SHARE, TINY } from '../../solvers/constants.js';
import { correlation, overlaps } from '../../solvers/coupled.js';
import { halfStep, type Method } from '../../solvers/half-step.js';
import * as implicit from '../../solvers/implicit.js';
import { couplingOf } from '../../solvers/inner-solve.js';
import type { Lines } from '../../solvers/local.js';
import { atLeast, times, transpose } from '../../solvers/ops.js';
import type { Passes } from '../../solvers/passes.js';
import { product } from '../../solvers/product.js';
import { fromShares, toShares, type Shares } from '../../solvers/shares.js';
import { untaped } from '../../solvers/tape.js';
import { tidyWithConstants } from '../../solvers/with-constants.js';
import { passesOver, stack, type Block } from '../graph/blocks.js';
import { methodsOf, momentum, type CodeKernels, type CodeSettings, type Given } from './kernels.js';

/** The shares that the kernels work on. They leave out the features that no component has. */
const sharesOf = ({ samples, dictionary }: Given, settings: CodeSettings): Shares =>
  toShares(samples, dictionary, settings.objective, MIN_SHARE);

/** The kernels as plain ops, for any backend. */
export const GRAPH_KERNELS: CodeKernels = {
  codes(inputs, settings) {
    const shares = sharesOf(inputs, settings);
    return findCodes(shares, settings, passesOn(shares));
  },
  adjoint: (inputs, settings) =>
    implicit.adjoint(sharesOf(inputs, settings), inputs.codes, inputs.upstream),
  toSamples: (inputs, settings) =>
    implicit.toSamples(sharesOf(inputs, settings), inputs.codes, inputs.adjoint),
  toDictionary: (inputs, settings) =>
    implicit.toDictionary(sharesOf(inputs, settings), inputs.codes, inputs.adjoint),
};

/**
 * The codes as ops that TF.js can differentiate as they stand. The gradient of a quotient squares
 * its denominator, so the model gets a faint background, which also takes up the features that no
 * component has.
 */
export function unrolledCodes({ samples, dictionary }: Given, settings: CodeSettings): tf.Tensor2D {
  return tidyWithConstants(() => {
    const shares = toShares(samples, dictionary, settings.objective);
    return findCodes(shares, settings, passesOn(shares, MIN_SHARE));
  }, settings.constants);
}

/** Takes half-steps from equal codes. `passes` are over `shares.values`. Call it in `tf.tidy`. */
function findCodes(shares: Shares, settings: CodeSettings, passes: Passes): tf.Tensor2D {
  const { parts, totals, perSize, pos, loss, quadratic } = shares;
  const { solver, iterations, byResiduals } = settings;
  const lineSums = tf.onesLike(totals);
  const even = untaped(() =>
    times(tf.onesLike(tf.expandDims<tf.Tensor2D>(perSize)), 1 / perSize.size),
  );
  // Weighted by the dictionary alone, C is the same whatever the batch. Only beside a Gram matrix
  // is the quadratic term.
  const findC = () =>
    correlation(overlaps(parts, even, loss, product), loss.usesGram ? quadratic : undefined);
  const given = { pos, coupling: solver === 'coupled' ? couplingOf(findC()) : undefined };
  const linear = loss.usesKlKernels ? tf.sub(pos, scalar(1)) : pos;
  const byGram = loss.usesGram && !byResiduals;
  const lines: Lines = { passes, lineSums, loss, byGram, byResiduals, linear, quadratic, given };
  const step = (own: tf.Tensor2D, method: Method = settings) =>
    tf.tidy(() => halfStep(lines, own, parts, method).factor);

  const methods = methodsOf(settings);
  let own = step(tf.mul(lineSums, even), { ...settings, solver: 'mu' });
  let logs: tf.Tensor2D | undefined;
  for (let done = solver === 'mu' ? 1 : 0; done < iterations; done++) {
    const stale = [own, logs];
    [own, logs] = tf.tidy(() => {
      if (solver !== 'mu') return [methods.reduce((x, method) => step(x, method), own)];
      // Nesterov's momentum, on the logarithms so that codes stay positive.
      const now = tf.log(atLeast(own, TINY));
      const ahead = logs ? tf.add(now, times(tf.sub(now, logs), momentum(done))) : now;
      const mix = tf.softmax(ahead as tf.Tensor2D);
      return [step(isPlainKl(settings.objective) ? mix : tf.mul(mix, tf.sum(own, 1, true))), now];
    });
    tf.dispose(stale);
  }
  return fromShares(shares, own);
}

function passesOn({ values, parts, loss }: Shares, background?: number): Passes {
  const transposed = transpose(parts);
  const squares = tf.square(parts);
  const passes = passesOverBlock({
    values,
    loss,
    model(own) {
      const model = product(own, transposed);
      return background ? tf.add(model, scalar(background)) : model;
    },
    combine: (weights, squared) => product(weights, squared ? squares : parts),
  });
  if (!loss.usesGram) return passes;
  const neg = passes.project(parts);
  return { ...passes, project: () => neg };
}

/** Passes over one block that already holds the other factor. */
export function passesOverBlock(block: Block): Passes {
  return passesOver({
    parts: [block],
    open: () => (part) => part,
    select: (own) => own,
    join: stack,
    dispose() {},
  });
}
