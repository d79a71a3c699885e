/** Back to the start of the line, and erase it. */
const ERASE = '\r\x1b[K';

let hasStatus = false;

export const isTerminal = () => process.stderr.isTTY === true && process.env.TERM !== 'dumb';

/** Messages quote users' files, whose control characters must not reach the terminal. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n]/gu, ' ');

/** Prints a line to standard error, which keeps standard output for results. */
export function say(line: string): void {
  clearStatus();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Shows a line on the terminal until the next one replaces it. */
export function showStatus(line: string): void {
  // A line that wraps could not be erased.
  process.stderr.write(ERASE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
  hasStatus = true;
}

export function clearStatus(): void {
  if (hasStatus) process.stderr.write(ERASE);
  hasStatus = false;
}

/** The result of a command run with --json. */
export function printJson(result: object): void {
  process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
}
