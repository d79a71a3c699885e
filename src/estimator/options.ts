import { ABSENT } from '../analysis/align.js';
import { EXPLAIN_CHECKS } from '../analysis/explain.js';
import { chosenComponents, completeNames } from '../analysis/known.js';
import { checkCount, checkRecipeFits, names } from '../model/checks.js';
import { resolveObjective } from '../objective/plan.js';
import { objectiveOf, type Objective } from '../objective/objective.js';
import { withPreset } from '../options/presets.js';
import { FILTER_CHECKS, FIRST_RANK, KNOWN, RANK_OR_AUTO } from '../options/table.js';
import { checksIn, defaultsIn, OPTION_CHECKS } from '../options/select.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, withDefaults, type Check } from '../util/option-checks.js';
import { warnTo, withoutRepeats, type Warn } from '../util/warn.js';
import { BATCH_LABELS } from './prepare/batches.js';
import type {
  FitDatasetOptions,
  FitOptions,
  NMFOptions,
  TransformOptions,
  WithAutoRank,
} from './types.js';

const { weights, signal, init, fixedComponents } = OPTION_CHECKS;

const NMF_CHECKS: Record<keyof NMFOptions, Check> = {
  ...checksIn('estimator'),
  rank: RANK_OR_AUTO,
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

export type Settings = Omit<NMFOptions, 'fixed' | 'rank'> &
  typeof NMF_DEFAULTS & {
    /** If `fit` is to find it, the one at which any batch factors are learned. */
    rank: number;
    findsRank?: boolean;
    fixedComponents: readonly number[];
    objective: Objective;
    /** Tells what the device cannot do, once for all the estimator's calls. */
    onFallback: Warn;
  };

export function resolveOptions(stated: WithAutoRank<NMFOptions>): Settings {
  checkOptions(stated, NMF_CHECKS, stated?.preset === 'signatures' ? [] : ['rank']);
  const start = typeof stated.init === 'object' && chosenComponents('init', stated.init);
  const { rank: asked, ...options } = withPreset(stated, ['estimator'], !!start);
  const findsRank = asked === 'auto';
  const rank = findsRank ? FIRST_RANK : (asked ?? (start as { chosen: number[] }).chosen.length);
  const clash = (start && 'init') || (findsRank && options.componentNames && 'componentNames');
  if (clash && (findsRank || options.consensus)) {
    throw new TypeError(
      `${clash} cannot be used with ${findsRank ? "rank: 'auto'" : 'consensus'}.`,
    );
  }
  const objective = resolveObjective(options);
  const { fixed = false, ...chosen } = withDefaults(options, NMF_DEFAULTS);
  const settings = {
    ...chosen,
    rank,
    findsRank,
    objective,
    onFallback: withoutRepeats(warnTo(chosen)),
  };
  const { restarts } = settings;
  checkCount('componentNames', settings.componentNames, rank, 'components');
  checkOptions(settings.filter ?? {}, FILTER_CHECKS);
  checkRecipeFits(settings.recipe, settings.featureNames?.length);
  if (!start) {
    if (fixed === false || (fixed !== true && fixed.length === 0)) {
      return { ...settings, fixedComponents: [] };
    }
    throw new TypeError('fixed needs init: { components }, the values to keep.');
  }

  const { chosen: rows, names: givenNames } = start;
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

/** The settings, with what a fit has found out. */
export function withFound(
  settings: Settings,
  found: Partial<Pick<Settings, 'rank' | 'dispersion'>>,
): Settings {
  const own = withDefaults(found, settings);
  return { ...own, objective: objectiveOf(own) };
}
