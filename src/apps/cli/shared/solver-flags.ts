import { Option, type Command } from 'commander';
import { LOSSES } from '../../../fit/loss.js';
import { DEFAULTS, OPTION_CHECKS } from '../../../fit/options.js';
import type { FactorizeOptions } from '../../../fit/types.js';
import { choiceFlag, numberFlag, pick } from './flag-values.js';

const FLAGS = {
  loss: ['--loss <name>', 'what to minimise: kl, frobenius, itakura-saito, or a β from 0 to 2'],
  solver: ['--solver <name>', 'the update rule', ['coupled', 'dna', 'mu']],
  init: ['--init <name>', 'how to start', ['random', 'nndsvd']],
  seed: ['--seed <integer>', 'seeds the start'],
  restarts: ['--restarts <count>', 'fit from this many starts and keep the best'],
  maxIterations: ['--max-iterations <count>', 'stop after this many iterations'],
  tolerance: [
    '--tolerance <share>',
    'stop once an iteration gains less than this share of the cost; 0 never stops',
  ],
  l1W: ['--l1-w <penalty>', 'add this times the sum of W to the cost'],
  l1H: ['--l1-h <penalty>', 'add this times the sum of H to the cost'],
  l2W: ['--l2-w <penalty>', 'add this times half the sum of squares of W to the cost'],
  l2H: ['--l2-h <penalty>', 'add this times half the sum of squares of H to the cost'],
  epsilon: ['--epsilon <factor>', 'dna: a step multiplies an entry by at least this'],
  alpha: ['--alpha <factor>', 'dna: a step adds at most this many times an entry'],
  kernels: ['--kernels <kind>', 'fused where possible, or plain TF.js ops', ['auto', 'graph']],
  threads: ['--threads <count>', 'CPU threads (default: one per core, fewer on small data)'],
} satisfies Record<string, [flag: string, help: string, choices?: string[]]>;

export type SolverKey = keyof typeof FLAGS;
export type SolverFlags = Pick<FactorizeOptions, Exclude<SolverKey, 'init'>> & {
  init?: 'random' | 'nndsvd';
};

export const SOLVER_GROUP = 'Solver:';
const KEYS = Object.keys(FLAGS) as SolverKey[];

const parseLoss = (text: string) =>
  Object.hasOwn(LOSSES, text) ? text : numberFlag(OPTION_CHECKS.loss)(text);

/**
 * Declares a flag for each option of the solvers, but those to `omit`. Help shows the library's
 * defaults or the given ones; a flag that is not used stays undefined.
 */
export function addSolverFlags(
  command: Command,
  omit: readonly SolverKey[] = [],
  defaults: Partial<Record<SolverKey, string | number>> = {},
): Command {
  const shown: Record<string, unknown> = { ...DEFAULTS, ...defaults };
  for (const key of KEYS.filter((each) => !omit.includes(each))) {
    const [flag, help, choices] = FLAGS[key] as [string, string, string[]?];
    const text = choices ? `${help}: ${choices.join(', ')}` : help;
    const option = new Option(flag, key in shown ? `${text} (default: ${shown[key]})` : text);
    if (choices) option.argParser(choiceFlag(choices));
    else option.argParser<unknown>(key === 'loss' ? parseLoss : numberFlag(OPTION_CHECKS[key]));
    command.addOption(option.helpGroup(SOLVER_GROUP));
  }
  return command;
}

/** The library's options for the solver flags that were given, but those to `omit`. */
export function solverOptions(flags: SolverFlags, omit: readonly SolverKey[] = []): SolverFlags {
  return pick(
    flags,
    KEYS.filter((key) => !omit.includes(key)),
  );
}
