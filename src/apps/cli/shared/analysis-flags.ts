import { type Command } from 'commander';
import { OPTION_CHECKS } from '../../../options/select.js';
import { FILTER_CHECKS, type Filter, type Options } from '../../../options/table.js';
import { wholeNumber } from '../../../util/option-checks.js';
import { numberFlag, pick, wordOrNumberFlag } from './flag-values.js';
import { OUTPUT_GROUP } from './output-folder.js';
import { BATCH_FILE } from './prepare-flags.js';
import { SOLVER_GROUP } from './solver-flags.js';

/** The flags that `fit` and `transform` share, beyond those for files and for the solver. */
export interface AnalysisFlags extends Filter {
  weights?: string;
  top?: number;
  prune?: Options['prune'];
  intervals?: boolean;
}

/** The tables that both commands write. */
export const TABLES = [
  'H.csv',
  'shares.csv',
  'top-features.csv',
  'quality.csv',
  'intervals.csv',
  BATCH_FILE,
];

const FILTERS: Record<keyof Filter, [flag: string, help: string]> = {
  minTotal: ['--min-total <sum>', 'leave out samples whose sum is under this'],
  minSamples: ['--min-samples <count>', 'leave out features that occur in fewer samples'],
  mostVariable: ['--most-variable <count>', 'keep only this many features, those that vary most'],
};

export function addAnalysisFlags(command: Command, name: 'fit' | 'transform'): void {
  const saved = name === 'transform' ? " (default: the model's)" : '';
  command
    .optionsGroup('Options:')
    .option('--weights <file>', 'the weight of each cell in the cost, laid out as the data')
    .optionsGroup(OUTPUT_GROUP)
    .option(
      '--top <count>',
      'top features to list for each component (default: 12)',
      numberFlag(wholeNumber(1)),
    )
    .option('--intervals', 'give each share of counts a 95% interval')
    .optionsGroup('Filters:');
  for (const key of saved ? (['minTotal'] as const) : keysOf(FILTERS)) {
    const [flag, help] = FILTERS[key];
    command.option(flag, help + saved, numberFlag(FILTER_CHECKS[key]));
  }
  command
    .optionsGroup(SOLVER_GROUP)
    .option(
      '--prune [gain]',
      `give each sample only the components that it needs, or that gain this much; cohort favours common ones${saved}`,
      wordOrNumberFlag([OPTION_CHECKS.prune[0], 'a number above 0, or cohort']),
    )
    .option('--no-prune', 'use every component');
}

export const filterOf = (flags: Filter): Filter => pick(flags, keysOf(FILTERS));

const keysOf = <T extends object>(record: T) => Object.keys(record) as (keyof T)[];
