import type { DenseMatrix, MatrixInput } from '../matrix/types.js';
import { resolveObjective } from '../objective/plan.js';
import type { Objective } from '../objective/objective.js';
import { checksIn, defaultsIn, type DefaultsIn } from '../options/select.js';
import { pair, type Pair, type Side } from '../matrix/sides.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, withDefaults, type Check } from '../util/option-checks.js';
import type { FactorizeOptions } from './types.js';

export const DEFAULTS = defaultsIn('factorize') as Omit<DefaultsIn<'factorize'>, 'init'> &
  Required<Pick<FactorizeOptions, 'init'>>;

const hasOnlyFactors = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && Object.keys(value).every((key) => key === 'W' || key === 'H');

const CHECKS: Record<keyof FactorizeOptions, Check> = {
  ...checksIn('factorize'),
  init: [
    // An earlier result is a valid start, so other keys may be present.
    (value) =>
      value === 'random' || value === 'nndsvd' || (isObject(value) && !!(value.W || value.H)),
    "'random', 'nndsvd' or { W, H }",
  ],
  fixed: [
    (value) =>
      hasOnlyFactors(value) &&
      Object.values(value).every((v) => v === undefined || v === !!v || Array.isArray(v)),
    '{ W, H }, each true or a list of components',
  ],
  onIteration: is.callback,
};

export type Settings = Omit<FactorizeOptions, 'fixed'> &
  typeof DEFAULTS & {
    /** 1 for each fixed component. */
    fixed: Pair<Uint8Array>;
    objective: Objective;
  };

/** How many components a factor has. Its form is checked later, when it is read. */
function componentCount(side: Side, factor?: MatrixInput): number | undefined {
  const shape = Array.isArray(factor)
    ? [factor.length, factor[0]?.length]
    : (factor as DenseMatrix | undefined)?.shape;
  return shape?.[side === 'W' ? 1 : 0];
}

export function resolveOptions(options: FactorizeOptions): Settings {
  checkOptions(options, CHECKS, ['rank']);
  const objective = resolveObjective(options);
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
  return { ...withDefaults(options, DEFAULTS), fixed, objective };
}
