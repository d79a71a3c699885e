import { InvalidArgumentError } from 'commander';
import type { Check } from '../../../util/option-checks.js';

/** Commander's parser for a number that must pass one of the library's option checks. */
export function numberFlag([accepts, expected]: Check): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!accepts(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}

/** The same for a check that also accepts some words. */
export const wordOrNumberFlag =
  (check: Check) =>
  (text: string): unknown =>
    check[0](text) ? text : numberFlag(check)(text);

export function choiceFlag(choices: readonly string[]): (text: string) => string {
  return (text) => {
    if (choices.includes(text)) return text;
    throw new InvalidArgumentError(`It must be one of ${choices.join(', ')}.`);
  };
}

/** The flags among `keys` that have a value. */
export function pick<T extends object, K extends keyof T>(flags: T, keys: readonly K[]) {
  const given = keys.filter((key) => flags[key] !== undefined);
  return Object.fromEntries(given.map((key) => [key, flags[key]])) as Pick<T, K>;
}
