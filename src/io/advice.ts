// Refusals keep the settings that they propose as values, so each front end can word them its way.
import { show } from '../util/show.js';

/** Options to set together. One that is undefined needs a value that only the user knows. */
export type Settings = Record<string, string | number | boolean | readonly string[] | undefined>;

export type Part = string | Settings;
export type Phrase = Part | readonly Phrase[];

/** The error for a file that cannot be read as it is. */
export interface Refusal extends Error {
  /** Each of these, added to the options, is one way to settle it. */
  remedies: Settings[];
  /** @internal The message, with its settings kept apart. */
  parts: Part[];
}

/** A template that keeps its settings as values: words`Use ${{ header: true }}.` */
export function words(texts: TemplateStringsArray, ...values: Phrase[]): Phrase {
  return texts.map((text, k) => [text, values[k] ?? '']);
}

/** "a", "a or b", "a, b or c". */
export function anyOf(choices: readonly Phrase[]): Phrase {
  return choices.map((choice, k) => [k ? (k + 1 < choices.length ? ', ' : ' or ') : '', choice]);
}

export function refusal(phrase: Phrase, Type = Error): Refusal {
  const flatten = (each: Phrase): Part[] =>
    Array.isArray(each) ? each.flatMap(flatten) : [each as Part];
  const parts = flatten(phrase);
  const remedies = parts.filter((part) => typeof part !== 'string').filter(isComplete);
  return Object.assign(new Type(spell(parts, forBoth)), { parts, remedies });
}

export function isComplete(settings: Settings): boolean {
  return !Object.values(settings).includes(undefined);
}

/** The parts of any error's message. */
export function partsOf(error: unknown): Part[] {
  const { parts, message } = (error ?? {}) as Partial<Refusal>;
  return parts ?? [message ?? String(error)];
}

export function spell(parts: readonly Part[], name: (settings: Settings) => string): string {
  return parts.map((part) => (typeof part === 'string' ? part : name(part))).join('');
}

export const flagOf = (key: string) => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** Quoted so that a shell passes it on unchanged. */
export function shellWord(text: string): string {
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : `"${text}"`;
}

/** As they are typed: `--no-header --skip-rows 2`. */
export function asFlags(settings: Settings): string {
  const flags = Object.entries(settings).map(([key, value]) => {
    const flag = flagOf(key);
    if (value === undefined || value === true) return flag;
    if (value === false) return flag.replace('--', '--no-');
    return `${flag} ${typeof value === 'number' ? value : shellWord(String(value))}`;
  });
  return flags.join(' ');
}

/** For readers of either kind: `--no-header (header: false)`. */
function forBoth(settings: Settings): string {
  const options = Object.entries(settings).map(([key, value]) => {
    // Documents are no matrix yet, so programs get them from a function of their own.
    if (key === 'textColumn') return `readTextColumn(file, ${show(value)})`;
    return value === undefined ? `option ${key}` : `${key}: ${JSON.stringify(value)}`;
  });
  return `${asFlags(settings)} (${options.join(', ')})`;
}
