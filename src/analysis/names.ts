import { plural, quote } from '../io/messages.js';
import { canonical } from '../io/names.js';

/** The rows or the columns of a matrix. */
export interface Lines {
  /** What messages call their matrix. */
  source: string;
  count: number;
  names?: readonly string[];
}

/** How a front end puts the advice in errors. */
export interface Wording {
  /** An option with a value, as the user would write it. */
  choice(option: string, value: string): string;
  /** Which way round matrices must be. */
  orientation: string;
}

export interface Match {
  /** For each wanted line, its place among the given ones, or -1. */
  places: number[];
  /** Wanted names that are not given. */
  absent: string[];
  /** Wanted names that are given, but repeat on one side, so that no match is certain. */
  repeated: string[];
  /** How they were matched, if that is worth telling. */
  note?: string;
}

/** `"a", "b", "c" and 4 more` */
export function someOf(names: readonly string[]): string {
  const rest = names.length > 3 ? ` and ${(names.length - 3).toLocaleString('en-US')} more` : '';
  return names.slice(0, 3).map(quote).join(', ') + rest;
}

/** The place of each name, or -1 for one that repeats. */
function indexOf(names: readonly string[]): Map<string, number> {
  const index = new Map<string, number>();
  names.forEach((name, k) => index.set(name, index.has(name) ? -1 : k));
  return index;
}

/** Matches lines by name if both sides have names, and otherwise by position. */
export function matchLines(noun: string, wanted: Lines, given: Lines, wording: Wording): Match {
  const [names, givenNames] = [wanted.names?.map(canonical), given.names?.map(canonical)];
  const inOrder = {
    places: Array.from({ length: wanted.count }, (_, k) => k),
    absent: [],
    repeated: [],
  };
  if (!names || !givenNames) {
    if (wanted.count !== given.count) {
      throw new RangeError(
        `${wanted.source} has ${plural(wanted.count, noun)}, but ${given.source} has ` +
          `${given.count.toLocaleString('en-US')}, and they cannot be matched without names on ` +
          `both sides. ${wording.orientation}`,
      );
    }
    if (!names && !givenNames) return inOrder;
    const note = `Matching ${noun}s by position: ${(names ? given : wanted).source} has no names for them.`;
    return { ...inOrder, note };
  }
  if (wanted.count === given.count && names.every((name, k) => name === givenNames[k])) {
    return inOrder;
  }

  const [own, index] = [indexOf(names), indexOf(givenNames)];
  const places = names.map((name) => (own.get(name) === -1 ? -1 : (index.get(name) ?? -1)));
  if (!names.some((name) => index.has(name))) {
    throw new Error(
      `${wanted.source} and ${given.source} have no ${noun} names in common: the first has ` +
        `${someOf(names)}, the second ${someOf(givenNames)}. ${wording.orientation}`,
    );
  }
  return {
    places,
    absent: names.filter((name) => !index.has(name)),
    repeated: [...new Set(names.filter((name, line) => places[line] < 0 && index.has(name)))],
    note: `Matching the ${noun}s of ${wanted.source} to those of ${given.source} by name.`,
  };
}

/** Throws unless every wanted line has a match. */
export function checkCovered(noun: string, wanted: Lines, given: Lines, match: Match): void {
  const { absent, repeated } = match;
  if (absent.length > 0) {
    throw new Error(
      `${given.source} lacks ${plural(absent.length, noun)} of ${wanted.source}: ${someOf(absent)}.`,
    );
  }
  if (repeated.length > 0) {
    throw new Error(
      `${given.source} lists other ${noun}s than ${wanted.source}, or in another order, and these ` +
        `names repeat, so they cannot be matched: ${someOf(repeated)}.`,
    );
  }
}
