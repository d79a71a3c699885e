import * as tf from '@tensorflow/tfjs-core';
import { unrolledCodes } from '../engines/codes/graph.js';
import { isPlainKl, type Given } from '../engines/codes/kernels.js';
import { implicitCodes } from '../engines/codes/op.js';
import { computesOnCpu } from '../engines/device.js';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
import { betaOf, checkSolver, type Loss } from '../fit/loss.js';
import { DEFAULTS, OPTION_CHECKS } from '../fit/options.js';
import type { Constants } from '../solvers/constant-tensors.js';
import type { Solver } from '../solvers/half-step.js';
import { checkOptions, oneOf, wholeNumber, type Check } from '../util/option-checks.js';
import { asFloats, checkTensors, positive } from './inputs.js';

export interface NMFCodesOptions {
  /** The divergence that a code minimizes, as in `factorize`. Default `'kl'`. */
  loss?: Loss;
  /** Default `'coupled'`. */
  solver?: Solver;
  /** `'implicit'`, the default, differentiates the best codes, and `'unrolled'` the iterations. */
  gradient?: 'implicit' | 'unrolled';
  /** The updates that each call makes to the codes. The default depends on the solver and loss. */
  iterations?: number;
  /** Adds `l1H` times the sum of a code to the cost that the code minimizes. */
  l1H?: number;
  /** Adds half of `l2H` times the sum of a code's squares. */
  l2H?: number;
  /** `'graph'` runs plain TF.js ops even where fused kernels exist. Default `'auto'`. */
  kernels?: 'auto' | 'graph';
}

export type CodesSettings = Required<NMFCodesOptions>;

export const CODES_CHECKS: Record<keyof NMFCodesOptions, Check> = {
  loss: OPTION_CHECKS.loss,
  solver: OPTION_CHECKS.solver,
  gradient: oneOf('implicit', 'unrolled'),
  iterations: wholeNumber(1),
  l1H: OPTION_CHECKS.l1H,
  l2H: OPTION_CHECKS.l2H,
  kernels: OPTION_CHECKS.kernels,
};

/** What each solver needs to come within 1e-4 of the least cost, with some to spare. */
const ITERATIONS: Record<Solver, number> = { coupled: 10, dna: 30, mu: 60 };

/** How many times as many the other costs need: C fits them less well, and β < 1 is not convex. */
function slowdown(solver: Solver, beta: number, l2H: number): number {
  if (solver !== 'coupled') return beta < 1 ? 2 : 1;
  if (beta === 2 || isPlainKl({ beta, l2H })) return 1;
  return beta < 1 ? 4 : 2;
}

export function codesSettings(options: NMFCodesOptions): CodesSettings {
  const { solver = 'coupled', gradient = 'implicit', kernels = 'auto' } = options;
  const { loss = 'kl', l1H = 0, l2H = 0 } = options;
  const beta = betaOf(loss);
  const iterations = options.iterations ?? ITERATIONS[solver] * slowdown(solver, beta, l2H);
  checkSolver(options);
  if (gradient === 'unrolled' && !isPlainKl({ beta, l2H })) {
    throw new RangeError(
      "The gradient 'unrolled' is for the KL loss without an L2 penalty. Use 'implicit'.",
    );
  }
  return { loss, solver, gradient, iterations, l1H, l2H, kernels };
}

/** `nmfCodes`, for float32 matrices with rows, and a dictionary that is not negative. */
export function encodeRows(
  given: Given,
  { gradient, loss, ...chosen }: CodesSettings,
  constants?: Constants,
): tf.Tensor2D {
  if (betaOf(loss) === 0 && computesOnCpu()) refuseZeros(given.samples);
  const settings = {
    ...chosen,
    beta: betaOf(loss),
    constants,
    epsilon: DEFAULTS.epsilon,
    alpha: DEFAULTS.alpha,
    relaxation: 1,
  };
  return (gradient === 'implicit' ? implicitCodes : unrolledCodes)(given, settings);
}

function refuseZeros(samples: tf.Tensor2D): void {
  const at = samples.dataSync().findIndex((value) => value <= 0);
  if (at < 0) return;
  const [, features] = samples.shape;
  throw new RangeError(
    `Feature ${at % features} of sample ${Math.floor(at / features)} is not above 0, which the ` +
      'Itakura–Saito loss cannot fit. Add a small floor to the input, or use a loss such as 0.5.',
  );
}

/**
 * The codes `[..., rank]` of `samples` `[..., features]` in the dictionary `W`, features × rank: for
 * each sample, the mix of W's columns that is closest to it under the `loss`. It is synchronous,
 * and has gradients to both. Negative values count as 0.
 *
 * ```js
 * const W = tf.tensor2d([[1, 0], [1, 0], [0, 1]]);
 * nmfCodes(tf.tensor2d([[2, 2, 5]]), W).print(); // [[2, 5]]
 * ```
 */
export function nmfCodes(
  samples: tf.Tensor,
  W: tf.Tensor,
  options: NMFCodesOptions = {},
): tf.Tensor {
  checkOptions(options, CODES_CHECKS);
  const settings = codesSettings(options);
  checkTensors({ samples, W });
  const [features, rank] = W.shape;
  if (W.rank !== 2 || W.size === 0 || samples.shape.at(-1) !== features) {
    throw new RangeError(
      'nmfCodes needs samples [..., features] and W [features, rank]; ' +
        `got [${samples.shape}] and [${W.shape}].`,
    );
  }
  const shape = [...samples.shape.slice(0, -1), rank];
  if (samples.size === 0) return tf.zeros(shape);
  warnOfHalfFloats('nmfCodes');
  return tf.tidy(() => {
    const rows = tf.reshape<tf.Rank.R2>(asFloats(samples), [-1, features]);
    const given = { samples: rows, dictionary: positive(W) as tf.Tensor2D };
    return tf.reshape(encodeRows(given, settings), shape);
  });
}
