import * as tf from '@tensorflow/tfjs-core';
import { unrolledCodes } from '../engines/codes/graph.js';
import type { Given } from '../engines/codes/kernels.js';
import { implicitCodes } from '../engines/codes/op.js';
import { computesOnCpu } from '../engines/device.js';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
import { resolveObjective } from '../objective/plan.js';
import type { Solver } from '../options/table.js';
import { checksIn, defaultsIn, optionsIn, type OptionsIn } from '../options/select.js';
import { isPlainKl, type Objective } from '../objective/objective.js';
import type { Turn } from '../solvers/conditioning.js';
import type { Constants } from '../solvers/constant-tensors.js';
import { checkOptions, oneOf, wholeNumber, type Check } from '../util/option-checks.js';
import { asFloats, checkTensors, positive } from './inputs.js';
import { turnsFor } from './overlap.js';

export interface NMFCodesOptions extends OptionsIn<'codes'> {
  /** `'implicit'`, the default, differentiates the best codes, and `'unrolled'` the iterations. */
  gradient?: 'implicit' | 'unrolled';
  /** The updates that each call makes to the codes. The default depends on the solver and loss. */
  iterations?: number;
}

export type CodesSettings = Required<NMFCodesOptions> & { objective: Objective };

export const CODES_CHECKS: Record<keyof NMFCodesOptions, Check> = {
  ...checksIn('codes'),
  gradient: oneOf('implicit', 'unrolled'),
  iterations: wholeNumber(1),
};

/** What each solver needs to come within 1e-4 of the least cost, with some to spare. */
const ITERATIONS: Record<Solver, number> = { coupled: 10, dna: 30, mu: 60 };

/** How many times as many the other costs need: C fits them less well, and some are not convex. */
function slowdown(solver: Solver, objective: Objective): number {
  const { isConvex, usesGram } = objective.loss;
  const fitsC = solver !== 'coupled' || usesGram || isPlainKl(objective);
  return (fitsC ? 1 : 2) * (isConvex ? 1 : 2);
}

export function codesSettings(options: NMFCodesOptions): CodesSettings {
  const { gradient = 'implicit' } = options;
  const chosen = { ...defaultsIn('codes'), ...optionsIn('codes', options), gradient };
  const objective = resolveObjective(chosen);
  const { iterations = ITERATIONS[chosen.solver] * slowdown(chosen.solver, objective) } = options;
  return { ...chosen, iterations, objective };
}

const METHOD = { ...defaultsIn('method'), relaxation: 1 };

/** `nmfCodes`, for float32 matrices with rows, and a dictionary that is not negative. */
export function encodeRows(
  given: Given,
  chosen: CodesSettings,
  turns: Turn[] | undefined,
  constants?: Constants,
): tf.Tensor2D {
  if (!chosen.objective.loss.allowsZeros && computesOnCpu()) refuseZeros(given.samples);
  const encode = chosen.gradient === 'implicit' ? implicitCodes : unrolledCodes;
  return encode(given, { ...METHOD, ...chosen, turns, byResiduals: !!turns, constants });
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
  const turns = turnsFor(W, (weight) => Math.max(weight, 0), settings);
  return tf.tidy(() => {
    const rows = tf.reshape<tf.Rank.R2>(asFloats(samples), [-1, features]);
    const given = { samples: rows, dictionary: positive(W) as tf.Tensor2D };
    return tf.reshape(encodeRows(given, settings, turns), shape);
  });
}
