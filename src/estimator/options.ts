import { ABSENT } from '../analysis/align.js';
import { EXPLAIN_CHECKS } from '../analysis/explain.js';
import { chosenComponents, completeNames, KNOWN } from '../analysis/known.js';
import { checkCount, checkRecipeFits, names } from '../model/checks.js';
import { resolveObjective } from '../objective/plan.js';
import type { Objective } from '../objective/objective.js';
import { withPreset } from '../options/presets.js';
import { FILTER_CHECKS } from '../options/table.js';
import { checksIn, defaultsIn, OPTION_CHECKS } from '../options/select.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, withDefaults, type Check } from '../util/option-checks.js';
import { warnTo, withoutRepeats, type Warn } from '../util/warn.js';
import { BATCH_LABELS } from './prepare/batches.js';
import type { FitDatasetOptions, FitOptions, NMFOptions, TransformOptions } from './types.js';

const { weights, signal, init, fixedComponents } = OPTION_CHECKS;

const NMF_CHECKS: Record<keyof NMFOptions, Check> = {
  ...checksIn('estimator'),
  init: [(value) => init[0](value) || KNOWN[0](value), "'random', 'nndsvd' or { components }"],
  fixed: [
    (value) => typeof value === 'boolean' || fixedComponents[0](value),
    'true or a list of components',
  ],
  featureNames: names,
  componentNames: names,
  recipe: [isObject, 'a recipe'],
};

export const TRANSFORM_CHECKS: Record<keyof TransformOptions, Check> = {
  weights,
  batch: BATCH_LABELS,
  featureNames: names,
  absent: is.oneOf(...ABSENT),
  signal,
};

export const EXPLAIN_SAMPLES_CHECKS = { ...TRANSFORM_CHECKS, ...EXPLAIN_CHECKS };

const RUN_CHECKS = {
  warmStart: is.trueOrFalse,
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
  batch: BATCH_LABELS,
  onIteration: is.callback,
};

export const FIT_DATASET_CHECKS: Record<keyof FitDatasetOptions, Check> = {
  ...RUN_CHECKS,
  epochs: is.wholeNumber(1),
  bufferSize: is.wholeNumber(1),
  onEpoch: is.callback,
};

const NMF_DEFAULTS = {
  ...defaultsIn('estimator'),
  init: 'random' as NonNullable<NMFOptions['init']>,
};

export type Settings = Omit<NMFOptions, 'fixed'> &
  typeof NMF_DEFAULTS & {
    fixedComponents: readonly number[];
    objective: Objective;
    /** Tells what the device cannot do, once for all the estimator's calls. */
    onFallback: Warn;
  };

export function resolveOptions(stated: NMFOptions): Settings {
  checkOptions(stated, NMF_CHECKS, ['rank']);
  const options = withPreset(stated, ['estimator'], isObject(stated.init));
  const objective = resolveObjective(options);
  const { fixed = false, ...chosen } = withDefaults(options, NMF_DEFAULTS);
  const settings = { ...chosen, objective, onFallback: withoutRepeats(warnTo(chosen)) };
  const { init, rank, restarts } = settings;
  checkCount('componentNames', settings.componentNames, rank, 'components');
  checkOptions(settings.filter ?? {}, FILTER_CHECKS);
  checkRecipeFits(settings.recipe, settings.featureNames?.length);
  if (typeof init === 'string') {
    if (fixed === false || (fixed !== true && fixed.length === 0)) {
      return { ...settings, fixedComponents: [] };
    }
    throw new TypeError('fixed needs init: { components }, the values to keep.');
  }

  const { chosen: rows, names: givenNames } = chosenComponents('init', init);
  const given = rows.length;
  if (given > rank) {
    throw new RangeError(`init.components has ${given} rows, more than the rank, ${rank}.`);
  }
  if (given === rank && Number(restarts) > 1) {
    throw new RangeError(`restarts is ${restarts}, but every fit from a given init is the same.`);
  }
  const list = fixed === true ? Array.from({ length: given }, (_, r) => r) : fixed || [];
  const stray = list.find((component) => component >= given);
  if (stray !== undefined) {
    throw new RangeError(`fixed lists ${stray}; init.components has rows 0 to ${given - 1}.`);
  }
  return {
    ...settings,
    componentNames: settings.componentNames ?? (givenNames && completeNames(givenNames, rank)),
    fixedComponents: [...new Set(list)].sort((a, b) => a - b),
  };
}
