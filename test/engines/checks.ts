// Assertions for code that also runs outside jest, in Chromium and in other Node processes.
import { relativeError } from '../support/problems.js';

export function check(holds: unknown, what: string): void {
  if (!holds) throw new Error(`Expected ${what}.`);
}

export function checkEqual(actual, expected, what: string): void {
  const [a, b] = [actual, expected].map((value) => JSON.stringify(value));
  check(a === b, `${what} to be ${b}, not ${a}`);
}

/** Compares numbers, lists or tables, against the largest expected entry. NaN fails. */
export function checkClose(actual, expected, tolerance: number, what: string): void {
  const error = relativeError([actual].flat(2), [expected].flat(2));
  check(error <= tolerance, `${what} to agree within ${tolerance}; the error is ${error}`);
}

export async function checkRejects(promise: Promise<unknown>, pattern: RegExp): Promise<void> {
  const outcome = await promise.then(
    () => 'success',
    (error) => error.message,
  );
  check(pattern.test(outcome), `an error like ${pattern}, not: ${outcome}`);
}

/** Calls `observe` with the arguments of each call to a method. Gives the function to stop. */
export function watch(object, method: string, observe: (...args: any[]) => void): () => void {
  const original = object[method];
  object[method] = function (...args) {
    observe(...args);
    return original.apply(this, args);
  };
  return () => (object[method] = original);
}
