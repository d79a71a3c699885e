import { show } from './show.js';

/** A test of one option's value, the words that finish "must be …", and any list to choose from. */
export type Check = readonly [
  accepts: (value: unknown) => boolean,
  expected: string,
  choices?: string[],
];

export const wholeNumber = (min: number, max = Number.MAX_SAFE_INTEGER): Check => [
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
  max < Number.MAX_SAFE_INTEGER
    ? `a whole number from ${min} to ${max}`
    : `a whole number, ${min} or more`,
];

export const numberWhere = (accepts: (value: number) => boolean, expected: string): Check => [
  (value) => typeof value === 'number' && Number.isFinite(value) && accepts(value),
  expected,
];

export const nonNegative = numberWhere((value) => value >= 0, 'a finite number, 0 or more');

export const oneOf = (...choices: string[]): Check => [
  (value) => choices.includes(value as string),
  choices.map((choice) => `'${choice}'`).join(' or '),
  choices,
];

export const trueOrFalse: Check = [(value) => typeof value === 'boolean', 'true or false'];

export const anyString: Check = [(value) => typeof value === 'string', 'a string'];

export const callback: Check = [(value) => typeof value === 'function', 'a function'];

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const listOf = (accepts: (item: unknown) => boolean, expected: string): Check => [
  (value) => Array.isArray(value) && Array.from(value).every(accepts),
  expected,
];

export const record: Check = [(value) => isObject(value) && !Array.isArray(value), 'an object'];

export const abortSignal: Check = [
  (value) => isObject(value) && typeof value.aborted === 'boolean',
  'an AbortSignal',
];

/** Throws at the first option that is unknown, fails its check, or is required and undefined. */
export function checkOptions(
  options: unknown,
  checks: Record<string, Check>,
  required: string[] = [],
): void {
  if (!isObject(options)) {
    throw new TypeError(`The options must be an object; got ${show(options)}.`);
  }
  for (const name of new Set([...Object.keys(options), ...required])) {
    const value = options[name];
    if (value === undefined && !required.includes(name)) continue;
    if (!Object.hasOwn(checks, name)) {
      const known = Object.keys(checks).join(', ');
      throw new TypeError(`There is no option '${name}'. The options are ${known}.`);
    }
    const [accepts, expected] = checks[name];
    if (!accepts(value)) throw new RangeError(`${name} must be ${expected}; got ${show(value)}.`);
  }
}

/** `options` over `defaults`, where an undefined option counts as absent. */
export function withDefaults<O extends object, D extends object>(options: O, defaults: D): O & D {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) } as O & D;
}
