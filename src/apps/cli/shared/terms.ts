import { someOf, type Wording } from '../../../analysis/names.js';
import { flagOf } from '../../../io/advice.js';
import { phrase, type Diagnostic, type Line } from '../../../util/warn.js';

export type Names = Partial<Record<Line, readonly string[]>>;

export const WORDING: Wording = {
  choice: (option, value) => `${flagOf(option)} ${value}`,
  orientation: 'Rows are features and columns are samples; --transpose swaps them.',
};

/** A warning of the library, with flags for options, and names or numbers from 1 for lines. */
export function inCommandTerms(diagnostic: Diagnostic, names: Names = {}): string {
  return phrase(diagnostic, {
    option: flagOf,
    lines: (kind, list) => someOf(list.map((k) => names[kind]?.[k] ?? `${kind}_${k + 1}`)),
  });
}
