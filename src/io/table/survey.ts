import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { kindOf } from './cells.js';
import { countFilled, FIRST_FRAME_LINE, scan, spellEntry, tidy, type Source } from './records.js';

export interface Place {
  line: number;
}

/** What the layout needs to know of a record that is not blank. */
export interface Row extends Place {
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
  rows: readonly Place[],
  visit: (cells: string[], index: number) => boolean | void,
): void {
  let index = 0;
  // A grid can begin anywhere.
  scan(source.grid && rows[0] ? { ...source, firstLine: rows[0].line } : source, (cells, line) => {
    if (line === rows[index]?.line && visit(cells, index++)) return true;
    return index >= rows.length;
  });
}

/** The cells of `rows`. */
export function cellsOf(source: Source, rows: readonly Place[]): string[][] {
  const records: string[][] = [];
  if (rows.length > 0) scanRows(source, rows, (cells) => void records.push(cells));
  return records;
}

/** The cells of `rows` in each of `columns`. */
export function columnsOf(source: Source, rows: readonly Place[], columns: number[]): string[][] {
  const { grid, margin = 0 } = source;
  const stored = grid?.frame?.columns;
  if (stored) {
    return columns.map((k) =>
      rows.map(({ line }) => tidy(spellEntry(stored[k + margin][line - FIRST_FRAME_LINE]))),
    );
  }
  const lists = columns.map(() => [] as string[]);
  if (columns.length > 0)
    scanRows(source, rows, (cells) =>
      lists.forEach((list, k) => list.push(cells[columns[k]] ?? '')),
    );
  return lists;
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
