// Columns as users name them: by heading, or by number from 1.
import { quote, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { positionOf, type Source } from './records.js';

export interface Headed {
  source: Source;
  header?: string[];
  width: number;
}

/** The columns that `wanted` names. A heading that is a number counts as a heading. */
export function findColumns({ source, header = [], width }: Headed, wanted: string): number[] {
  const found = header.flatMap((heading, k) => (heading === wanted ? k : []));
  if (found.length > 0) return found;
  const column = Number(wanted) - positionOf(source, 0);
  if (/^\d+$/.test(wanted) && column >= 0 && column < width) return [column];
  const numbers = `numbered ${positionOf(source, 0)} to ${positionOf(source, width - 1)}`;
  const known = header.length ? `${quoteSome(header)}, ${numbers}` : numbers;
  throw new Error(`${source.name} has no column ${quote(wanted)}; its columns are ${known}.`);
}

/** The name that finds just this column, in a list with commas too. */
export function columnName({ source, header = [] }: Headed, column: number): string {
  const heading = header[column];
  const usable =
    /^[^,\n]+$/.test(heading ?? '') && header.filter((it) => it === heading).length < 2;
  if (usable) return heading;
  const position = String(positionOf(source, column));
  return header.includes(position) ? `0${position}` : position;
}

/** The setting that leaves out `more` columns, with those that are left out already. */
export function dropping({ dropColumns = [] }: ParseOptions, more: string[]) {
  return { dropColumns: [...dropColumns, ...more] };
}

/** Lists by heading. A heading that repeats gets a number. */
export function annotate(lists: [heading: string, values: string[]][]) {
  const annotations = new Map<string, string[]>();
  for (const [heading, values] of lists) {
    let key = heading;
    for (let k = 2; annotations.has(key); k++) key = `${heading} ${k}`;
    annotations.set(key, values);
  }
  return lists.length ? Object.fromEntries(annotations) : undefined;
}
