import { isStorable } from '../../matrix/entries.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { refusal, words, type Phrase } from '../advice.js';
import { buildSparse } from '../build.js';
import { lineError, plural, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import type { Reading } from '../types.js';
import { cellProblem, cellValue } from './cells.js';
import { findDecimal } from './decimal.js';
import { findFields } from './fields.js';
import { columnName, findColumns } from './headings.js';
import { findValueColumn } from './long-columns.js';
import { mafColumns } from './other-kinds.js';
import { positionOf, type Line, type Source } from './records.js';
import { TOTAL } from './totals.js';

const WIDE_ONLY = ['keepColumns', 'dropColumns', 'nameColumns', 'plainTable'] as const;

export const isLong = ({ featureColumn, sampleColumn, valueColumn }: ParseOptions) =>
  (featureColumn ?? sampleColumn ?? valueColumn) !== undefined;

/** A table with a line for each entry. Features and samples keep the order they first come in. */
export function parseLong(source: Source, head: Line[], options: ParseOptions): Reading {
  const { name } = source;
  const { featureColumn, sampleColumn, valueColumn, missingValue } = options;
  if (featureColumn === undefined || sampleColumn === undefined) {
    throw refusal(
      words`To read ${name} as a long table, give both ${{ featureColumn: undefined }} and ${{ sampleColumn: undefined }}.`,
    );
  }
  const misplaced = WIDE_ONLY.find((key) => options[key]);
  if (misplaced) {
    throw refusal(words`${name} is read as a long table; leave out ${{ [misplaced]: undefined }}.`);
  }
  const wanted = [featureColumn, sampleColumn, valueColumn ?? []].flat();
  const table = findFields(source, head, options, wanted);
  const columns = wanted.map((it) => findColumns(table, it)[0]);
  if (new Set(columns).size < columns.length) {
    throw new Error(`The features, samples and values of ${name} need a column each.`);
  }
  const values = columns.at(2);
  // A mutation's counts are of reads.
  const mayOverlook = values === undefined && !mafColumns(table.header);
  const overlooked = mayOverlook ? findValueColumn(table, columns) : undefined;
  if (overlooked !== undefined) {
    const valueColumn = columnName(table, overlooked);
    throw refusal(words`${name} has a column of values. Name it with ${{ valueColumn }}.`);
  }

  const notes = ['long table'];
  if (values === undefined) notes.push('each line counts 1');
  const decimal =
    options.decimal ??
    (values === undefined ? '.' : findDecimal(source, table.each, [values], notes));
  const names = [new Map<string, number>(), new Map<string, number>()];
  const places: number[][] = [[], []];
  const entries: number[] = [];
  let [nonZero, sum] = [0, 0];
  table.each((cells, line) => {
    const fail = (k: number, problem: Phrase) =>
      lineError(name, line, problem, positionOf(source, columns[k]));
    const value = values === undefined ? 1 : cellValue(cells[values], decimal, missingValue);
    if (!isStorable(value)) throw fail(2, cellProblem(cells[values!], decimal, missingValue));
    const isSum = entries.length > 1 && Math.abs(value - sum) < 1e-6 * sum;
    if (isSum && !options.keepTotals && cells.some((it) => TOTAL.test(it))) {
      notes.push(`dropped the total on line ${line}`);
      return;
    }
    sum += value || 0;
    names.forEach((known, axis) => {
      const key = cells[columns[axis]].normalize();
      if (key === '') throw fail(axis, `the ${axis ? 'sample' : 'feature'} has no name.`);
      if (!known.has(key)) known.set(key, known.size);
      places[axis].push(known.get(key)!);
    });
    entries.push(value);
    if (value !== 0) nonZero++;
  });
  if (entries.length === 0) throw lineError(name, table.topLine, 'no rows follow this line.');
  const shape = [names[0].size, names[1].size] as const;
  const matrix = buildSparse(name, () =>
    SparseMatrix.fromTriplets({ shape, rows: places[0], columns: places[1], values: entries }),
  );
  notes.push(`features from ${quote(featureColumn)}, samples from ${quote(sampleColumn)}`);
  if (nonZero > matrix.nnz) notes.push(`summed ${plural(nonZero - matrix.nnz, 'repeated pair')}`);
  const [rowNames, columnNames] = names.map((known) => [...known.keys()]);
  return { matrix, rowNames, columnNames, format: 'table', notes };
}
