import { Option, type Command } from 'commander';
import { LEAST_COSINE } from '../../../analysis/reference.js';
import { numberWhere } from '../../../util/option-checks.js';
import { numberFlag } from '../shared/flag-values.js';
import { hasStart } from '../shared/prepare-flags.js';
import type { SolverFlags } from '../shared/solver-flags.js';
import { UsageError } from '../shared/errors.js';

export interface StartFlags extends SolverFlags {
  rank?: number | 'auto';
  initW?: string;
  initH?: string;
  /** True for all the components in the file, or a list such as "1,3". */
  fixW?: true | string;
  fixH?: true | string;
  /** A list of the same kind. */
  use?: string;
  reference?: string;
  minCosine?: number;
}

export const ONE_START =
  '--restarts cannot be used with --init-w or --init-h, which give one start, unless a higher ' +
  '--rank adds components to one of them.';

export function addStartFlags(command: Command): void {
  const start = (flag: string, help: string) => new Option(flag, help).conflicts('init');
  command
    .optionsGroup('Known components:')
    .addOption(start('--init-w <file>', 'start from this W; a higher --rank adds components to it'))
    .addOption(start('--init-h <file>', 'start from this H'))
    .option('--fix-w [list]', 'keep the components of --init-w as they are: all, or 1,3 or by name')
    .option('--fix-h [list]', 'the same for --init-h')
    .option('--use <list>', 'take only these components of --init-w and --init-h')
    .option('--reference <file>', 'name learned components after their best match in this W')
    .option(
      '--min-cosine <cosine>',
      `the least for a match to give its name (default: ${LEAST_COSINE})`,
      numberFlag(numberWhere((value) => value >= 0 && value <= 1, 'from 0 to 1')),
    );
}

/** The mistakes that can be seen without reading a file. */
export function checkStartFlags(
  flags: StartFlags & { prune?: unknown; pure?: boolean; consensus?: boolean },
): void {
  const { rank, initW, initH, fixW, fixH, restarts = 1 } = flags;
  if (rank === undefined && !hasStart(flags)) {
    throw new UsageError(
      '--rank is required: the number of components. `survey` helps to choose it, and --rank auto does so for you.',
    );
  }
  if (hasStart(flags) && (rank === 'auto' || flags.consensus)) {
    const flag = rank === 'auto' ? '--rank auto' : '--consensus';
    throw new UsageError(
      `${flag} cannot be used with --init-w or --init-h. Use --reference to name what it finds.`,
    );
  }
  if (fixW !== undefined && initW === undefined) throw new UsageError('--fix-w needs --init-w.');
  if (fixH !== undefined && initH === undefined) throw new UsageError('--fix-h needs --init-h.');
  if (flags.use !== undefined && !hasStart(flags))
    throw new UsageError('--use needs --init-w or --init-h.');
  if (flags.minCosine !== undefined && flags.reference === undefined) {
    throw new UsageError('--min-cosine needs --reference.');
  }
  const changesH = (flags.prune && '--prune') || (flags.pure && '--pure');
  if (changesH && fixH !== undefined) {
    throw new UsageError(`${changesH} cannot be used with --fix-h, as it changes H.`);
  }
  if (Number(restarts) > 1 && hasStart(flags) && (rank === undefined || (initW && initH))) {
    throw new UsageError(ONE_START);
  }
}
