import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { kindOf } from './cells.js';
import { countFilled, scan, type Source } from './records.js';

/** What the layout needs to know of a record that is not blank. */
export interface Row {
  line: number;
  /** The number of cells. */
  length: number;
  /** The number of cells up to the last that is not empty. */
  filled: number;
  first: string;
  /** Numbers, text and marks such as NA among the cells after the first. */
  numbers: number;
  texts: number;
  gaps: number;
  afterBlank: boolean;
  beforeBlank: boolean;
  comment: boolean;
}

export interface Survey {
  rows: Row[];
  /** For each column, the last line with something in it. */
  lastUse: number[];
  /** For each column, the last line with a number in it. */
  lastNumber: number[];
  /** The lines that hold separators and nothing else. */
  emptyLines: number[];
}

export function survey(source: Source, missingValue?: string): Survey {
  const result: Survey = { rows: [], lastUse: [], lastNumber: [], emptyLines: [] };
  let afterBlank = false;
  scan(source, (cells, line) => {
    const counts = { number: 0, text: 0, gap: 0 };
    const comment = cells[0].startsWith('#') && kindOf(cells[0], missingValue) === 'text';
    const filled = countFilled(cells);
    cells.forEach((cell, column) => {
      if (cell === '') return;
      result.lastUse[column] = line;
      const kind = kindOf(cell, missingValue);
      if (kind === 'number') result.lastNumber[column] = line;
      if (column > 0) counts[kind]++;
    });
    if (filled > 0) {
      if (result.rows.length > 0) result.rows.at(-1)!.beforeBlank = afterBlank;
      result.rows.push({
        line,
        length: cells.length,
        filled,
        first: cells[0],
        numbers: counts.number,
        texts: counts.text,
        gaps: counts.gap,
        afterBlank,
        beforeBlank: false,
        comment,
      });
      checkLimit(source.name, result.rows.length - 1, 'rows or more', LIMITS.side);
    } else if (cells.length > 1) result.emptyLines.push(line);
    afterBlank = filled === 0;
  });
  return result;
}

/** Visits the cells of `rows`, which are in file order. Returning true stops the scan. */
export function scanRows(
  source: Source,
  rows: readonly Row[],
  visit: (cells: string[], index: number) => boolean | void,
): void {
  let index = 0;
  scan(source, (cells, line) => {
    if (line === rows[index]?.line && visit(cells, index++)) return true;
    return index >= rows.length;
  });
}

/** The cells of `rows`. */
export function cellsOf(source: Source, rows: readonly Row[]): string[][] {
  const records: string[][] = [];
  if (rows.length > 0) scanRows(source, rows, (cells) => void records.push(cells));
  return records;
}

/** The commonest value; of equally common ones, the first to get there. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  let best = values[0];
  for (const value of values) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.get(value)! > counts.get(best)!) best = value;
  }
  return best;
}
