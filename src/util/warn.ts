/** A warning as a value. Programs test `code`, which stays the same when the wording changes. */
export interface Diagnostic {
  code: string;
  message: string;
  /** The facts that the message states. Components, features and samples count from 0. */
  details: Record<string, unknown>;
  /** @internal The message, with the things that a front end names in its own way kept apart. */
  parts: Part[];
}

export interface Listeners {
  /** Called with the message of each warning. With neither listener, it goes to `console.warn`. */
  onWarning?: (message: string) => void;
  /** Called with each warning's code, message and details. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
}

export type Warn = (diagnostic: Diagnostic) => void;

export type Line = 'component' | 'feature' | 'sample';
type Part = string | { option: string } | { kind: Line; list: readonly number[] };

/** How a front end names an option of the library, and some components, features or samples. */
export interface Terms {
  option?(name: string): string;
  lines?(kind: Line, list: readonly number[]): string | undefined;
}

const MOST_LISTED = 20;

/** `diagnose('idle', { components }, 'Unused: ', { kind: 'component', list: components }, '.')` */
export function diagnose(
  code: string,
  details: Diagnostic['details'],
  ...parts: Part[]
): Diagnostic {
  return { code, message: phrase({ parts }), details, parts };
}

/** The message in a front end's own terms. */
export function phrase({ parts }: Pick<Diagnostic, 'parts'>, terms: Terms = {}): string {
  const word = (part: Part) => {
    if (typeof part === 'string') return part;
    if ('option' in part) return terms.option?.(part.option) ?? part.option;
    const { kind, list } = part;
    const rest = list.length > MOST_LISTED ? ` and ${list.length - MOST_LISTED} more` : '';
    return terms.lines?.(kind, list) ?? list.slice(0, MOST_LISTED).join(', ') + rest;
  };
  return parts.map(word).join('');
}

export const warnOnConsole: Warn = ({ message }) => console.warn(`tfjs-nmf: ${message}`);

/** Where the warnings of a call with these options go. */
export function warnTo({ onWarning, onDiagnostic }: Listeners): Warn {
  if (!onWarning && !onDiagnostic) return warnOnConsole;
  return (diagnostic) => {
    onWarning?.(diagnostic.message);
    onDiagnostic?.(diagnostic);
  };
}

/** Passes on each message only the first time. */
export function withoutRepeats(warn: Warn): Warn {
  const given = new Set<string>();
  return (diagnostic) => {
    if (given.has(diagnostic.message)) return;
    warn(diagnostic);
    given.add(diagnostic.message);
  };
}

/** The two fields in which a result lists its warnings. */
export function listWarnings(diagnostics: Diagnostic[]) {
  return { warnings: diagnostics.map(({ message }) => message), diagnostics };
}
