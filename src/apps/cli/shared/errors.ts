import { CommanderError } from 'commander';
import { asFlags, partsOf, spell } from '../../../io/advice.js';
import { say } from './messages.js';

export const EXIT = { ok: 0, failed: 1, usage: 2 } as const;

/** The command line is wrong whatever the files hold. */
export class UsageError extends Error {}

/** Prints what went wrong and gives the exit code. TFJS_NMF_DEBUG=1 adds the stack trace. */
export function reportFailure(error: unknown): number {
  // Commander has already printed its message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  say(`error: ${spell(partsOf(error), asFlags)}`);
  if (process.env.TFJS_NMF_DEBUG) console.error(error);
  return error instanceof UsageError ? EXIT.usage : EXIT.failed;
}
