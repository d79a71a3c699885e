import { show } from '../util/show.js';
import { refusal, type Phrase } from './advice.js';

/** "1 row", "2,048 rows". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : nouns}`;
}

/** Text from a file, quoted and kept short. */
export function quote(text: string): string {
  return show(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** An error at a line of a text file. Lines and columns count from 1. */
export function lineError(name: string, line: number, problem: Phrase, column?: number): Error {
  return refusal([`${name}, line ${line}${column ? `, column ${column}` : ''}: `, problem]);
}

/** Some names from a file, quoted: `"a", "b" and 3 more`. */
export function quoteSome(names: readonly string[], most = 12): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).map(quote).join(', ') + rest;
}

/** Why a matrix cannot hold `value`, which the file spells as `text`. */
export function unstorable(value: number, text = String(value)): string {
  if (value < 0) return `${text} is negative; only non-negative data can be factorized.`;
  return /inf/i.test(text) ? `${text} is infinite.` : `${text} is too large for float32.`;
}

export function cutShort(name: string, detail: string): Error {
  return new Error(`${name} is cut short or damaged: ${detail}.`);
}

export function complexError(name: string): Error {
  return new Error(`${name} holds complex numbers; save their magnitudes instead.`);
}

/** A valid file of a kind or size that is not read. The message follows the file's name. */
export class Unsupported extends Error {}
