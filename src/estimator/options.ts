import { DEFAULTS, OPTION_CHECKS } from '../fit/options.js';
import { checkCount, names, SAVED_OPTION_CHECKS } from '../model/checks.js';
import {
  callback,
  checkOptions,
  isObject,
  wholeNumber,
  withDefaults,
  type Check,
} from '../util/option-checks.js';
import { warnOnConsole, withoutRepeats, type Warn } from '../util/warn.js';
import type {
  FitDatasetOptions,
  FitOptions,
  LoadOptions,
  NMFOptions,
  TransformOptions,
} from './types.js';

const { rank, kernels, threads, onWarning, weights, signal } = OPTION_CHECKS;
const { fixedComponents, ...saved } = SAVED_OPTION_CHECKS;

const NMF_CHECKS: Record<keyof NMFOptions, Check> = {
  rank,
  ...saved,
  init: [
    (value) => saved.init[0](value) || (isObject(value) && isObject(value.components)),
    "'random', 'nndsvd' or { components }",
  ],
  fixed: [
    (value) => typeof value === 'boolean' || fixedComponents[0](value),
    'true or a list of components',
  ],
  featureNames: names,
  componentNames: names,
  kernels,
  threads,
  onWarning,
};

export const LOAD_CHECKS: Record<keyof LoadOptions, Check> = {
  missing: saved.missing,
  transformIterations: saved.transformIterations,
  transformTolerance: saved.transformTolerance,
  kernels,
  threads,
  onWarning,
};

export const TRANSFORM_CHECKS: Record<keyof TransformOptions, Check> = { weights, signal };

const RUN_CHECKS = {
  warmStart: [(value) => typeof value === 'boolean', 'true or false'],
  checkpoint: [
    (value) =>
      isObject(value) &&
      typeof value.load === 'function' &&
      typeof value.save === 'function' &&
      (value.seconds === undefined || (typeof value.seconds === 'number' && value.seconds >= 0)),
    '{ load, save, seconds }, as checkpointFile(path) gives',
  ],
  signal,
} satisfies Record<string, Check>;

export const FIT_CHECKS: Record<keyof FitOptions, Check> = {
  ...RUN_CHECKS,
  weights,
  onIteration: callback,
};

export const FIT_DATASET_CHECKS: Record<keyof FitDatasetOptions, Check> = {
  ...RUN_CHECKS,
  epochs: wholeNumber(1),
  bufferSize: wholeNumber(1),
  onEpoch: callback,
};

const NMF_DEFAULTS = {
  ...DEFAULTS,
  init: 'random' as NonNullable<NMFOptions['init']>,
  transformIterations: 200,
  transformTolerance: 1e-6,
};

export type Settings = Omit<NMFOptions, 'fixed'> &
  typeof NMF_DEFAULTS & {
    fixedComponents: readonly number[];
    /** Tells what the device cannot do, once for all the estimator's calls. */
    onFallback: Warn;
  };

export function resolveOptions(options: NMFOptions): Settings {
  checkOptions(options, NMF_CHECKS, ['rank']);
  const { fixed = false, ...chosen } = withDefaults(options, NMF_DEFAULTS);
  const settings = { ...chosen, onFallback: withoutRepeats(chosen.onWarning ?? warnOnConsole) };
  const { init, rank, restarts } = settings;
  checkCount('componentNames', settings.componentNames, rank, 'components');
  if (typeof init === 'string') {
    if (fixed === false || (fixed !== true && fixed.length === 0)) {
      return { ...settings, fixedComponents: [] };
    }
    throw new TypeError('fixed needs init: { components }, the values to keep.');
  }

  const { components } = init;
  const given = 'length' in components ? components.length : components.shape?.[0];
  if (given > rank) {
    throw new RangeError(`init.components has ${given} rows, more than the rank, ${rank}.`);
  }
  if (given === rank && restarts > 1) {
    throw new RangeError(`restarts is ${restarts}, but every fit from a given init is the same.`);
  }
  const list = fixed === true ? Array.from({ length: given }, (_, r) => r) : fixed || [];
  const stray = list.find((component) => component >= given);
  if (stray !== undefined) {
    throw new RangeError(`fixed lists ${stray}; init.components has rows 0 to ${given - 1}.`);
  }
  return { ...settings, fixedComponents: [...new Set(list)].sort((a, b) => a - b) };
}
