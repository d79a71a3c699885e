import { LIMITS } from '../matrix/limits.js';
import type { DenseMatrix } from '../matrix/dense.js';
import type { MatrixInput } from '../matrix/input.js';
import { pair, type Pair, type Side } from '../engines/engine.js';
import type { Solver } from '../solvers/half-step.js';
import {
  callback,
  checkOptions,
  isObject,
  nonNegative,
  numberWhere,
  oneOf,
  wholeNumber,
  withDefaults,
  type Check,
} from '../util/option-checks.js';
import { checkSolver, LOSS_CHECK, type Loss } from './loss.js';
import type { FactorizeOptions } from './types.js';

export const DEFAULTS = {
  loss: 'kl' as Loss,
  solver: 'coupled' as Solver,
  init: 'random' as NonNullable<FactorizeOptions['init']>,
  seed: 0,
  restarts: 1,
  maxIterations: 500,
  tolerance: 1e-4,
  l1W: 0,
  l1H: 0,
  l2W: 0,
  l2H: 0,
  epsilon: 0.01,
  alpha: 4,
  kernels: 'auto' as 'auto' | 'graph',
};

const hasOnlyFactors = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Object.keys(value).every((key) => key === 'W' || key === 'H');

export const OPTION_CHECKS: Record<keyof FactorizeOptions, Check> = {
  rank: wholeNumber(1, LIMITS.rank),
  loss: LOSS_CHECK,
  solver: oneOf('coupled', 'dna', 'mu'),
  init: [
    // An earlier result is a valid start, so other keys may be present.
    (value) =>
      value === 'random' || value === 'nndsvd' || (isObject(value) && !!(value.W || value.H)),
    "'random', 'nndsvd' or { W, H }",
  ],
  seed: [Number.isSafeInteger, 'a whole number'],
  restarts: wholeNumber(1),
  maxIterations: wholeNumber(0),
  tolerance: nonNegative,
  l1W: nonNegative,
  l1H: nonNegative,
  l2W: nonNegative,
  l2H: nonNegative,
  epsilon: numberWhere((value) => value > 0 && value < 1, 'a number between 0 and 1'),
  alpha: numberWhere((value) => value > 0, 'a finite number above 0'),
  missing: oneOf('nan'),
  weights: [isObject, 'a matrix'],
  fixed: [
    (value) =>
      hasOnlyFactors(value) &&
      Object.values(value).every((v) => v === undefined || v === !!v || Array.isArray(v)),
    '{ W, H }, each true or a list of components',
  ],
  kernels: oneOf('auto', 'graph'),
  threads: wholeNumber(1, 256),
  signal: [(value) => isObject(value) && typeof value.aborted === 'boolean', 'an AbortSignal'],
  onIteration: callback,
  onWarning: callback,
  onDiagnostic: callback,
};

export type Settings = Omit<FactorizeOptions, 'fixed'> &
  typeof DEFAULTS & {
    /** 1 for each fixed component. */
    fixed: Pair<Uint8Array>;
    /** Gets the cost of the start, which `onIteration` does not. */
    onStart?(cost: number): void;
  };

/** How many components a factor has. Its form is checked later, when it is read. */
function componentCount(side: Side, factor?: MatrixInput): number | undefined {
  const shape = Array.isArray(factor)
    ? [factor.length, factor[0]?.length]
    : (factor as DenseMatrix | undefined)?.shape;
  return shape?.[side === 'W' ? 1 : 0];
}

export function resolveOptions(options: FactorizeOptions): Settings {
  checkOptions(options, OPTION_CHECKS, ['rank']);
  checkSolver(options);
  const { rank, init } = options;
  const fixed = pair((side) => {
    const choice = options.fixed?.[side] ?? false;
    const given = typeof init === 'object' ? init[side] : undefined;
    const mask = new Uint8Array(rank).fill(+(choice === true), 0, componentCount(side, given));
    for (const component of typeof choice === 'boolean' ? [] : choice) {
      if (!Number.isInteger(component) || component < 0 || component >= rank) {
        throw new RangeError(
          `fixed.${side} lists ${component}; components run from 0 to ${rank - 1}.`,
        );
      }
      mask[component] = 1;
    }
    if (mask.includes(1) && !given) {
      throw new TypeError(`fixed.${side} needs init.${side}, the values to keep.`);
    }
    return mask;
  });
  return { ...withDefaults(options, DEFAULTS), fixed };
}
