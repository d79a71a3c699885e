import { Option, type Command } from 'commander';
import { flagOf } from '../../../io/advice.js';
import { rowsWhere, type Name, type NamesWith } from '../../../options/select.js';
import type { Options, Scope } from '../../../options/table.js';
import { choiceFlag, pick, wordOrNumberFlag } from './flag-values.js';

export type SolverFlags = Pick<Options, NamesWith<{ flag: unknown }>>;

export const SOLVER_GROUP = 'Solver:';

const flaggedIn = (scope: Scope) => rowsWhere((row) => row.flag && row.in.includes(scope));

/**
 * Declares a flag for each option of `scope` that has one. Help shows the library's defaults or the
 * given ones; a flag that is not used stays undefined.
 */
export function addSolverFlags(
  command: Command,
  scope: Scope,
  defaults: Partial<Record<Name, string>> = {},
): Command {
  for (const [name, { flag, check, default: usual }] of flaggedIn(scope)) {
    const [[value, help], [, , choices], shown] = [flag!, check, defaults[name] ?? usual];
    const text = choices ? `${help}: ${choices.join(', ')}` : help;
    const whole = shown === undefined ? text : `${text} (default: ${shown})`;
    const parse = choices ? choiceFlag(choices) : wordOrNumberFlag(check);
    const option = new Option(`${flagOf(name)} <${value}>`, whole).helpGroup(SOLVER_GROUP);
    command.addOption(option.argParser<unknown>(parse));
  }
  return command;
}

/** The library's options for the flags of `scope` that were given. */
export const solverOptions = (flags: SolverFlags, scope: Scope): SolverFlags =>
  pick(
    flags,
    flaggedIn(scope).map(([name]) => name as keyof SolverFlags),
  );
