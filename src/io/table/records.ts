import Papa from 'papaparse';
import { lineError } from '../messages.js';

/** A column of a data frame. A missing number is NaN. */
export type Column = Uint8Array | Float32Array | Float64Array | string[];

/** A table that is stored by columns. Its header is on line 1, and every other line is a row. */
export interface Frame {
  columns: Column[];
  /** The number of columns, from the first, that are the index and so no data. */
  levels: number;
  /** An index that is no column. */
  rowNames?(): string[];
}

export const FIRST_FRAME_LINE = 2;

export const spellEntry = (cell: Column[number]) => (Number.isNaN(cell) ? '' : String(cell));

export interface Grid {
  length: number;
  row(index: number): string[];
  frame?: Frame;
}

/** A table's text and how to split it. A space as the delimiter stands for any run of blanks. */
export interface Source {
  name: string;
  text: string;
  /** The line of the file on which `text` begins. */
  firstLine: number;
  delimiter: string;
  /** A sheet's cells, which take the place of `text`. */
  grid?: Grid;
  /** Quotes do not protect delimiters, and need not pair up. */
  looseQuotes?: boolean;
  /** The number of empty columns to the left of the table. */
  margin?: number;
}

/** Gets each record's trimmed cells. Returning true stops the scan. */
type Visitor = (cells: string[], line: number) => boolean | void;

/** Visits some of a table's records, anew at each call. */
export type Records = (visit: Visitor) => void;

/** A column's number in the file, from 1. */
export const positionOf = ({ margin = 0 }: Source, column: number) => column + margin + 1;

export function tidy(cell: string): string {
  const trimmed = cell.trim();
  if (!trimmed.endsWith('"')) return trimmed;
  // Quotes are still on after a blank (a, "b"), and in the ="007" that keeps text as text in Excel.
  return /^=?"((?:[^"]|"")*)"$/.exec(trimmed)?.[1].replaceAll('""', '"').trim() ?? trimmed;
}

function scanBlankSeparated({ text, firstLine }: Source, visit: Visitor): void {
  for (let start = 0, line = firstLine; start < text.length; line++) {
    const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
    const cells = text.slice(start, end).match(/"(?:[^"]|"")*"(?![^ \t])|[^ \t]+/g) ?? [''];
    if (visit(cells.map(tidy), line)) return;
    start = end + 1;
  }
}

/** Visits the records one at a time, so that a large table is never held as strings. */
export function scan(source: Source, visit: Visitor): void {
  const { name, text, delimiter, grid, margin = 0 } = source;
  const cellsOf = (data: string[]) => (data.length > margin ? data.slice(margin).map(tidy) : ['']);
  if (grid) {
    for (let line = source.firstLine; line <= grid.length; line++) {
      if (visit(cellsOf(grid.row(line - 1)), line)) break;
    }
    return;
  }
  if (delimiter === ' ') return scanBlankSeparated(source, visit);
  let line = source.firstLine;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    fastMode: source.looseQuotes,
    step({ data, errors }, parser) {
      if (errors.length) {
        throw lineError(name, line, 'a quoted cell is not closed, or has text after its quote.');
      }
      if (visit(cellsOf(data), line++)) parser.abort();
      for (const cell of data) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    },
  });
}

export interface Line {
  cells: string[];
  line: number;
  /** The number of cells up to the last that is not empty. */
  filled: number;
}

export function countFilled(cells: string[]): number {
  let filled = cells.length;
  while (cells[filled - 1] === '') filled--;
  return filled;
}

const HEAD = { characters: 2 ** 20, cells: 2 ** 16, frameCells: 2 ** 14, lines: 8 };

/** The first records that are not blank: enough to tell what kind of table this is. */
export function headOf(source: Source): Line[] {
  const { text } = source;
  const after = (at: number) => text.indexOf('\n', at) + 1 || text.length;
  let end = after(HEAD.characters);
  for (let k = 0; k < HEAD.lines; k++) end = after(end);
  const head: Line[] = [];
  const cellsWanted = source.grid?.frame ? HEAD.frameCells : HEAD.cells;
  let seen = 0;
  try {
    scan({ ...source, text: text.slice(0, end) }, (cells, line) => {
      const filled = countFilled(cells);
      if (filled > 0) head.push({ cells, line, filled });
      return (seen += filled) > cellsWanted && head.length >= HEAD.lines;
    });
  } catch {
    // The cut may fall inside a quoted cell. A real fault is met again when the table is read.
  }
  return head;
}
