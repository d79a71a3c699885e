import { FLOAT32_MAX, isStorable } from '../../matrix/entries.js';
import { checkDenseShape } from '../../matrix/limits.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { words, type Phrase } from '../advice.js';
import { lineError, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { cellProblem, cellValue, kindOf, type DecimalMark } from './cells.js';
import { columnName, dropping } from './headings.js';
import { areDistinct } from './labels.js';
import { FIRST_FRAME_LINE, positionOf, tidy, type Source } from './records.js';
import { cellsOf, columnsOf, scanRows } from './survey.js';
import type { Layout } from './types.js';

const ROWS_IN_CACHE = 128;

export function readEntries(
  source: Source,
  layout: Layout,
  decimal: DecimalMark,
  options: ParseOptions,
): DenseMatrix {
  const { body, columns } = layout;
  const shape = [body.length, columns.length];
  checkDenseShape(source.name, shape);
  const values = new Float32Array(body.length * columns.length);
  const { missingValue } = options;
  const refuse = (row: number, column: number) => {
    const [cells] = cellsOf(source, [body[row]]);
    const problem =
      strayText(source, layout, cells, row, column, options) ??
      cellProblem(cells[column], decimal, missingValue);
    return lineError(source.name, body[row].line, problem, positionOf(source, column));
  };
  const frame = source.grid?.frame;
  if (!frame) {
    let at = 0;
    scanRows(source, body, (cells, row) => {
      for (const column of columns) {
        const value = cellValue(cells[column], decimal, missingValue);
        if (!isStorable(value)) throw refuse(row, column);
        values[at++] = value;
      }
    });
    return { shape, values };
  }
  const missing = missingValue ? Number(missingValue) : NaN;
  const places = new Int32Array(body.length).map((_, row) => body[row].line - FIRST_FRAME_LINE);
  const lists = columns.map((column) => {
    const cells = frame.columns[column + (source.margin ?? 0)];
    if (!Array.isArray(cells)) return cells;
    return Float64Array.from(
      cells,
      (cell) => cellValue(tidy(cell), decimal, missingValue) ?? -Infinity,
    );
  });
  for (let start = 0; start < body.length; start += ROWS_IN_CACHE) {
    const some = places.subarray(start, start + ROWS_IN_CACHE);
    for (let k = 0; k < lists.length; k++) {
      const row = spread(lists[k], some, values, start * lists.length + k, lists.length, missing);
      if (row >= 0) throw refuse(start + row, columns[k]);
    }
  }
  return { shape, values };
}

/** Copies the numbers at `places` into a column of `values`. Gives the first that cannot be, or −1. */
function spread(
  list: ArrayLike<number>,
  places: Int32Array,
  values: Float32Array,
  at: number,
  stride: number,
  missing: number,
): number {
  const most = FLOAT32_MAX;
  for (let row = 0; row < places.length; row++, at += stride) {
    const value = list[places[row]];
    if (value === missing) values[at] = NaN;
    else if (value < 0 || value > most) return row;
    else values[at] = value;
  }
  return -1;
}

/** Advice for text that has more text beside or below it, and so is no mark for a missing cell. */
function strayText(
  source: Source,
  { body, columns, header, rowNames }: Layout,
  cells: string[],
  row: number,
  column: number,
  options: ParseOptions,
): Phrase | undefined {
  const isText = (cell: string) => kindOf(cell, options.missingValue) === 'text';
  if (!isText(cells[column])) return undefined;
  const problem = `${quote(cells[column])} is not a number`;
  const texts = new Set(columnsOf(source, body, [column])[0].filter(isText));
  const beside = columns.map((k) => cells[k]);
  const isFirst = row === 0 && options.skipRows !== body[0].line - 1;
  if (isFirst && texts.size === 1 && new Set(beside).size > 1 && beside.every(isText)) {
    return words`${problem}. If the table starts at this line, use ${{ skipRows: body[0].line - 1 }}.`;
  }
  if (texts.size < 2 || columns.length < 2) return undefined;
  const name = (k: number) => columnName({ source, header, width: cells.length }, k);
  const nameColumns = Array.from({ length: column + 1 }, (_, k) => name(k));
  const mayName = rowNames && column - columns[0] < 2 && !areDistinct(rowNames);
  return [
    words`${problem}, and its column has other text. If the column is not data, use ${dropping(options, [name(column)])}`,
    mayName ? words`; if it is part of the rows' names, ${{ nameColumns }}.` : '.',
  ];
}
