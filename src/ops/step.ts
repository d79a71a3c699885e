import * as tf from '@tensorflow/tfjs-core';
import { batchedHalfStep, flip } from '../engines/graph/batched-step.js';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
import { DEFAULTS } from '../fit/options.js';
import { PENALTY_OPTIONS } from '../objective/penalties/index.js';
import { checksIn, OPTION_CHECKS, type OptionsIn } from '../options/select.js';
import type { Options } from '../options/table.js';
import { tidyWithConstants } from '../solvers/with-constants.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, withDefaults, type Check } from '../util/option-checks.js';
import { checkTensors, positive } from './inputs.js';

export interface NMFStepOptions extends OptionsIn<'method'>, Pick<Options, 'l1W' | 'l1H'> {
  /** Default `'dna'`. */
  solver?: 'dna' | 'mu';
  /** Default 1. */
  iterations?: number;
}

export const STEP_CHECKS: Record<keyof NMFStepOptions, Check> = {
  ...checksIn('method'),
  solver: is.oneOf('dna', 'mu'),
  iterations: is.wholeNumber(1),
  l1W: OPTION_CHECKS.l1W,
  l1H: OPTION_CHECKS.l1H,
};

/** For those that take the paper's iteration, where another loss would read as a misspelling. */
export function refuseLosses(name: string, options: unknown): void {
  const others = PENALTY_OPTIONS.map(({ option }) => option).filter((it) => !(it in STEP_CHECKS));
  const given = isObject(options) && ['loss', ...others].find((it) => options[it] !== undefined);
  if (!given) return;
  throw new TypeError(
    `${name} has no option '${given}': it always uses the KL loss, without L2 penalties. ` +
      'For the others, use factorize, nmfLayer or nmfCodes.',
  );
}

/**
 * The paper's iteration on V ≈ WH: it updates H, then W, and returns both as new tensors. The
 * shapes are [N, T], [N, rank] and [rank, T], with or without a batch axis in front of all three.
 * It is synchronous, and has gradients to all three. Negative values count as 0.
 *
 * ```js
 * const V = tf.tensor2d([[1, 2, 3], [2, 4, 6]]);
 * const { W, H } = nmfStep(V, tf.ones([2, 1]), tf.ones([1, 3]));
 * tf.matMul(W, H).print();
 * ```
 */
export function nmfStep<T extends tf.Tensor>(
  V: tf.Tensor,
  W: T,
  H: T,
  options: NMFStepOptions = {},
): { W: T; H: T } {
  refuseLosses('nmfStep', options);
  checkOptions(options, STEP_CHECKS);
  checkTensors({ V, W, H });
  checkShapes(V, W, H);
  warnOfHalfFloats('nmfStep');
  const settings = withDefaults(options, { ...DEFAULTS, solver: 'dna', iterations: 1 } as const);
  const method = { ...settings, relaxation: 1 };
  return tidyWithConstants(() => {
    const batched = (x: tf.Tensor) =>
      tf.reshape<tf.Rank.R3>(positive(x), [-1, x.shape.at(-2)!, x.shape.at(-1)!]);
    const rows = batched(V);
    const columns = flip(rows);
    let [w, h] = [batched(W), flip(batched(H))];
    for (let done = 0; done < settings.iterations; done++) {
      const stale = [w, h];
      h = batchedHalfStep(columns, h, w, settings.l1H, method);
      w = batchedHalfStep(rows, w, h, settings.l1W, method);
      tf.dispose(stale);
    }
    return { W: tf.reshape(w, W.shape) as T, H: tf.reshape(flip(h), H.shape) as T };
  });
}

function checkShapes(V: tf.Tensor, W: tf.Tensor, H: tf.Tensor): void {
  const [batch, [N, T], rank] = [V.shape.slice(0, -2), V.shape.slice(-2), W.shape.at(-1)];
  const fits =
    `${W.shape}` === `${[...batch, N, rank]}` && `${H.shape}` === `${[...batch, rank, T]}`;
  if (fits && V.size > 0 && W.size > 0 && (V.rank === 2 || V.rank === 3)) return;
  throw new RangeError(
    'nmfStep needs V [N, T], W [N, rank] and H [rank, T], none of them empty, and the same batch ' +
      `axis in front of all or of none; got [${V.shape}], [${W.shape}] and [${H.shape}].`,
  );
}
