import { show } from '../util/show.js';
import { openTable } from './detect.js';
import { gunzip } from './inflate.js';
import { plural, quote } from './messages.js';
import { checkOptions, isFile, type ParseOptions } from './options.js';
import { columnsOf, findFields } from './table/fields.js';
import { annotate, findColumns } from './table/headings.js';
import { areDistinct, isNameHeading } from './table/labels.js';
import { headOf } from './table/records.js';
import type { Annotations, MatrixFile } from './types.js';

export interface TextColumn {
  /** One document for each row. */
  texts: string[];
  /** From a column of identifiers, if there is one. */
  names?: string[];
  /** The other columns. */
  annotations: Annotations;
  description: string;
}

/** Reads one column of a text, .xlsx or Parquet table, given its heading or its number from 1. */
export async function readTextColumn(
  file: MatrixFile,
  column: string,
  given: ParseOptions = {},
): Promise<TextColumn> {
  if (!isFile(file) || typeof column !== 'string') {
    throw new TypeError(
      `readTextColumn needs { name, bytes } and a heading; got ${show(file)} and ${show(column)}.`,
    );
  }
  checkOptions(given);
  const { source, notes, options } = await openTable(await gunzip(file), given);
  const head = headOf(source);
  // In a file of one column, commas and semicolons are part of the sentences.
  const alone = !source.grid && head[0]?.cells.length === 1 && head[0].cells[0] === column;
  if (alone) source.delimiter = '\x1f';
  const table = findFields(source, alone ? headOf(source) : head, options, [column]);
  const [chosen] = findColumns(table, column);
  const columns = columnsOf(table);
  const [, texts] = columns[chosen];
  const others = columns.filter(([, cells]) => cells !== texts && cells.some(Boolean));
  const names = others.find(
    ([heading, cells]) =>
      (heading === '' || (isNameHeading(heading) && !/^(label|topic|year|date)$/i.test(heading))) &&
      cells.every(Boolean) &&
      areDistinct(cells),
  );
  return {
    texts,
    names: names?.[1],
    annotations: annotate(others.filter((other) => other !== names)) ?? {},
    description: [`${plural(texts.length, 'row')} of the column ${quote(column)}`, ...notes].join(
      '; ',
    ),
  };
}
