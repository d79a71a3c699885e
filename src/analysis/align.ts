import { plural } from '../io/messages.js';
import { canonical } from '../io/names.js';
import { selectLines } from '../matrix/storage.js';
import type { DenseMatrix } from '../matrix/types.js';
import { diagnose, type Warn } from '../util/warn.js';
import { checkCovered, matchLines, someOf, type Lines, type Wording } from './names.js';

export const ABSENT = ['error', 'skip', 'zero'] as const;
export type Absent = (typeof ABSENT)[number];

/** Components from elsewhere: a model's, or known ones. */
export interface Dictionary {
  /** What messages call it. */
  source: string;
  /** features × components */
  matrix: DenseMatrix;
  featureNames?: readonly string[];
}

export interface AlignOptions {
  /** What to do about features of the dictionary that the data lacks. */
  absent: Absent;
  /** Refuses data with features that the dictionary lacks, as components that go on learning must. */
  mustCover?: boolean;
  warn: Warn;
  /** Default: the library's. */
  wording?: Wording;
}

export interface Aligned {
  /** A row for each feature of the data, then one for each that `absent: 'zero'` adds to it. */
  W: DenseMatrix;
  /** The dictionary's row for each of W's, or -1. */
  rows: number[];
  /** The number of features that were matched. */
  matched: number;
  /** How they were matched, if that is worth telling. */
  note?: string;
}

const LIBRARY_WORDING: Wording = {
  choice: (option, value) => `${option}: '${value}'`,
  orientation: 'Samples and components must be rows.',
};

/**
 * The dictionary in the order of the data's features. One that it lacks gets a row of zeros, so
 * fits leave it out, as they do any feature that no fixed component has.
 */
export function alignDictionary(
  { source, matrix, featureNames }: Dictionary,
  data: Lines,
  { absent: policy, mustCover, warn, wording = LIBRARY_WORDING }: AlignOptions,
): Aligned {
  const [count, rank] = matrix.shape;
  const own = { source, count, names: featureNames };
  const match = matchLines('feature', data, own, wording);
  if (mustCover) checkCovered('feature', data, own, match);
  const { places, repeated, note } = match;
  const matched = places.filter((place) => place >= 0).length;
  if (matched === 0)
    throw new Error(`No feature of ${data.source} can be matched: the names repeat.`);

  // A row of zeros, such as a filter leaves, is not missed.
  const present = new Set(matched < count ? data.names?.map(canonical) : []);
  const isMissed = (name: string, row: number) =>
    !present.has(canonical(name)) &&
    matrix.values.subarray(row * rank, (row + 1) * rank).some(Boolean);
  const missed =
    matched < count ? featureNames!.flatMap((name, row) => (isMissed(name, row) ? row : [])) : [];
  if (missed.length > 0) {
    const names = missed.map((row) => featureNames![row]);
    const lack =
      `${data.source} lacks ${names.length.toLocaleString('en-US')} of ${source}'s ` +
      `${plural(count, 'feature')}: ${someOf(names)}.`;
    if (policy === 'error') {
      throw new Error(
        `${lack} Use ${wording.choice('absent', 'skip')} if they were not measured, or ` +
          `${wording.choice('absent', 'zero')} if they did not occur.`,
      );
    }
    const fate = policy === 'zero' ? 'read as 0' : 'left out';
    warn(diagnose('absent-features', { names, policy }, `${lack} They are ${fate}.`));
  }
  if (repeated.length > 0) {
    const text = `Features whose names repeat cannot be matched and are left out: ${someOf(repeated)}.`;
    warn(diagnose('repeated-names', { names: repeated }, text));
  }
  const rows = policy === 'zero' ? places.concat(missed) : places;
  return { W: selectLines(matrix, 0, rows), rows, matched, note };
}
