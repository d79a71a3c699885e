import { isStorable } from '../../matrix/entries.js';
import { checkDenseShape } from '../../matrix/limits.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { words, type Phrase } from '../advice.js';
import { lineError, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { cellProblem, cellValue, kindOf, type DecimalMark } from './cells.js';
import { columnName, dropping } from './headings.js';
import { areDistinct } from './labels.js';
import { positionOf, type Source } from './records.js';
import { scanRows } from './survey.js';
import type { Layout } from './types.js';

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
  let at = 0;
  scanRows(source, body, (cells, index) => {
    for (const column of columns) {
      const value = cellValue(cells[column], decimal, options.missingValue);
      if (!isStorable(value)) {
        const problem =
          strayText(source, layout, cells, index, column, options) ??
          cellProblem(cells[column], decimal);
        throw lineError(source.name, body[index].line, problem, positionOf(source, column));
      }
      values[at++] = value;
    }
  });
  return { shape, values };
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
  const texts = new Set<string>();
  scanRows(source, body, (each) => void (isText(each[column]) && texts.add(each[column])));
  const beside = columns.map((k) => cells[k]);
  if (row === 0 && texts.size === 1 && new Set(beside).size > 1 && beside.every(isText)) {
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
