import { InvalidArgumentError, type Command } from 'commander';
import { WORKERS } from '../../../node/survey/workers-check.js';
import { withPreset } from '../../../options/presets.js';
import { OPTION_CHECKS } from '../../../options/select.js';
import { SURVEY_CHECKS, SURVEY_DEFAULTS } from '../../../survey/options.js';
import { range } from '../../../util/numbers.js';
import { numberFlag } from '../shared/flag-values.js';
import { addInputFlags, FILE_HELP } from '../shared/input.js';
import { addOutputFlags } from '../shared/output-folder.js';
import { addPrepareFlags, sayPreset } from '../shared/prepare-flags.js';
import { addSolverFlags } from '../shared/solver-flags.js';
import { addQueueFlag } from '../shared/queue-flag.js';
import type { SurveyFlags } from './flags.js';

export function addSurveyCommand(program: Command): void {
  const { restarts, folds, threads } = SURVEY_CHECKS;
  const command = program
    .command('survey')
    .description('compare ranks by held-out deviance and stability, and recommend one')
    .argument('<file>', FILE_HELP)
    .requiredOption('--ranks <list>', 'the ranks to compare, as 2-10 or 2-4,8,16', parseRanks)
    .option(
      '--restarts <count>',
      'fits at each rank',
      numberFlag(restarts),
      SURVEY_DEFAULTS.restarts,
    )
    .option(
      '--folds <count>',
      'held-out fits at each rank',
      numberFlag(folds),
      SURVEY_DEFAULTS.folds,
    )
    .option('--reference <file>', "match each rank's components to those in this W")
    .optionsGroup('Where the fits run:')
    .option(
      '--workers <count>',
      'fits at once (default: one per core, as memory allows)',
      numberFlag(WORKERS),
    )
    .option('--threads <count>', 'threads for each fit', numberFlag(threads));
  addQueueFlag(command, 'leave the fits to the workers of this redis:// server');
  addPrepareFlags(command, 'survey');
  addOutputFlags(command, 'nmf-survey');
  addSolverFlags(command, 'survey');
  addInputFlags(command).action(async (file: string, flags: SurveyFlags) => {
    const { runSurvey } = await import('./run.js');
    sayPreset(flags, ['survey', 'prepare']);
    await runSurvey(file, withPreset(flags, ['survey', 'prepare']));
  });
}

function parseRanks(text: string): number[] {
  const [isRank, expected] = OPTION_CHECKS.rank;
  const ranks = text.split(',').flatMap((part) => {
    const [, from, to = from] = /^\s*(\d+)\s*(?:(?:[-–:]|\.\.)\s*(\d+)\s*)?$/.exec(part) ?? [];
    const [first, last] = [Number(from), Number(to)];
    if (!(first <= last)) {
      throw new InvalidArgumentError('It must list ranks or rising ranges, as 2-10 or 2-4,8,16.');
    }
    if (!isRank(first) || !isRank(last)) {
      throw new InvalidArgumentError(`Each rank must be ${expected}.`);
    }
    return range(first, last + 1);
  });
  return [...new Set(ranks)].sort((a, b) => a - b);
}
