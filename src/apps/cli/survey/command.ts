import { InvalidArgumentError, Option, type Command } from 'commander';
import { WORKERS } from '../../../node/survey/workers-check.js';
import { OPTION_CHECKS } from '../../../options/select.js';
import { SURVEY_CHECKS, SURVEY_DEFAULTS } from '../../../survey/options.js';
import { range } from '../../../util/numbers.js';
import type { Check } from '../../../util/option-checks.js';
import { numberFlag } from '../shared/flag-values.js';
import { addInputFlags, FILE_HELP } from '../shared/input.js';
import { addOutputFlags } from '../shared/output-folder.js';
import { addSolverFlags } from '../shared/solver-flags.js';
import { addQueueFlag } from '../shared/queue-flag.js';
import type { SurveyFlags } from './flags.js';

const WHERE = 'Where the fits run:';

export function addSurveyCommand(program: Command): void {
  const count = (flag: string, help: string, check: Check) =>
    new Option(`${flag} <count>`, help).argParser(numberFlag(check));
  const { restarts, folds, threads } = SURVEY_CHECKS;
  const command = program
    .command('survey')
    .description('compare ranks by held-out deviance and stability, and recommend one')
    .argument('<file>', FILE_HELP)
    .requiredOption('--ranks <list>', 'the ranks to compare, as 2-10 or 2-4,8,16', parseRanks)
    .addOption(count('--restarts', 'fits at each rank', restarts).default(SURVEY_DEFAULTS.restarts))
    .addOption(count('--folds', 'held-out fits at each rank', folds).default(SURVEY_DEFAULTS.folds))
    .addOption(
      count(
        '--workers',
        'fits at once (default: one per core, as memory allows)',
        WORKERS,
      ).helpGroup(WHERE),
    )
    .addOption(count('--threads', 'threads for each fit', threads).helpGroup(WHERE));
  addQueueFlag(command, 'leave the fits to the workers of this redis:// server', WHERE);
  addOutputFlags(command, 'nmf-survey');
  addSolverFlags(command, 'survey');
  addInputFlags(command).action(async (file: string, flags: SurveyFlags) => {
    const { runSurvey } = await import('./run.js');
    await runSurvey(file, flags);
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
