import { BATCH_LABELS } from '../estimator/prepare/batches.js';
import { names } from '../model/checks.js';
import { resolveObjective } from '../objective/plan.js';
import { withPreset } from '../options/presets.js';
import { checksIn, defaultsIn, OPTION_CHECKS } from '../options/select.js';
import { KNOWN } from '../options/table.js';
import { show } from '../util/show.js';
import * as is from '../util/option-checks.js';
import { checkOptions, withDefaults, type Check } from '../util/option-checks.js';
import type { SurveyOptions } from './types.js';

const { threads, signal, onWarning, onDiagnostic } = OPTION_CHECKS;

export const SURVEY_CHECKS: Record<keyof SurveyOptions, Check> = {
  ranks: [Array.isArray, 'a list of ranks, such as [2, 3, 4]'],
  restarts: is.wholeNumber(2, 10_000),
  folds: is.wholeNumber(2, 1000),
  ...checksIn('survey'),
  ...checksIn('prepare'),
  batch: BATCH_LABELS,
  reference: KNOWN,
  featureNames: names,
  ...{ threads, signal, onProgress: is.callback, onWarning, onDiagnostic },
};

export const SURVEY_DEFAULTS = {
  restarts: 10,
  folds: 10,
  ...defaultsIn('survey'),
  ...defaultsIn('prepare'),
};

export type SurveySettings = SurveyOptions & typeof SURVEY_DEFAULTS;

/** Checks the options and fills in the defaults. The ranks come back ascending, each once. */
export function resolveSurveyOptions<Options extends SurveyOptions>(
  stated: Options,
  checks: Record<string, Check> = SURVEY_CHECKS,
): Options & SurveySettings {
  checkOptions(stated, checks, ['ranks']);
  const options = withPreset(stated, ['survey', 'prepare']);
  resolveObjective(options);
  if (options.ranks.length === 0) throw new RangeError('ranks is empty; list at least one rank.');
  const [isRank, expected] = OPTION_CHECKS.rank;
  for (const rank of options.ranks) {
    if (!isRank(rank)) throw new RangeError(`ranks has ${show(rank)}; each must be ${expected}.`);
  }
  const ranks = [...new Set(options.ranks)].sort((a, b) => a - b);
  return { ...withDefaults(options, SURVEY_DEFAULTS), ranks };
}
