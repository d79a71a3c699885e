export type Warn = (message: string) => void;

/** Where a warning goes when the user gives no `onWarning`. */
export const warnOnConsole: Warn = (message) => console.warn(`tfjs-nmf: ${message}`);

/** Passes on each message only the first time. */
export function withoutRepeats(warn: Warn): Warn {
  const given = new Set<string>();
  return (message) => {
    if (given.has(message)) return;
    warn(message);
    given.add(message);
  };
}
