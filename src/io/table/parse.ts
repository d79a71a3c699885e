import { plural, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { keepLines, transpose } from '../select.js';
import { readText } from '../text.js';
import type { MatrixFile, MatrixFormat, Reading } from '../types.js';
import { findDecimal } from './decimal.js';
import { openText } from './dialect.js';
import { readEntries } from './entries.js';
import { frameLayout } from './frame-layout.js';
import { annotate } from './headings.js';
import { findLayout } from './layout.js';
import { isLong, parseLong } from './long.js';
import { refuseOtherKinds } from './other-kinds.js';
import { headOf, type Line, type Records, type Source } from './records.js';
import { findShape, markSummaries } from './shapes.js';
import { scanRows } from './survey.js';
import { dropTotals } from './totals.js';

/** The cells of a text file, a sheet or a Parquet file, which all follow the same rules. */
export interface Table {
  source: Source;
  format: MatrixFormat;
  notes: string[];
  /** The options given, and what the format adds to them. */
  options: ParseOptions;
}

const UNUSUAL: Record<string, string> = { ';': 'semicolons', ' ': 'spaces' };

export function openDelimited(file: MatrixFile, options: ParseOptions): Table {
  const { text, notes } = readText(file, options.encoding);
  const source = openText(file.name, text, options);
  const { delimiter } = source;
  if (!',\t'.includes(delimiter))
    notes.push(`separated by ${UNUSUAL[delimiter] ?? quote(delimiter)}`);
  return { source, format: 'table', notes, options };
}

export function parseTable({ source, format, notes, options }: Table): Reading {
  const reading = (isLong(options) ? parseLong : parseWide)(source, headOf(source), options);
  return { ...reading, format, notes: [...notes, ...reading.notes] };
}

/** A table with a cell for each entry, with or without names. */
function parseWide(whole: Source, head: Line[], options: ParseOptions): Reading {
  const shape = findShape(head, whole.name, options);
  if (!shape) refuseOtherKinds(whole, head, options);
  const frame = shape ? undefined : whole.grid?.frame;
  const [source, layout] = frame
    ? [whole, frameLayout(whole, frame, options)]
    : findLayout(whole, options, shape);
  const { rowNames, rowAnnotations, header, columns, facts, body, topLine, notes } = layout;
  const each: Records = (visit) => scanRows(source, body, (cells, k) => visit(cells, body[k].line));
  const decimal = options.decimal ?? findDecimal(source, each, columns, notes);
  if (options.skipRows) notes.unshift(`skipped ${plural(options.skipRows, 'line')}`);
  if (decimal === ',') notes.unshift('decimal commas');

  const entriesOf = (cells: string[]) => columns.map((column) => cells[column] ?? '');
  let table = {
    matrix: readEntries(source, layout, decimal, options),
    rowNames,
    columnNames: header && entriesOf(header),
    rowAnnotations,
    columnAnnotations: annotate(facts.map((it) => [it[0].replace(/^!Sample_/, ''), entriesOf(it)])),
    format: 'table' as const,
    notes,
  };
  if (shape?.sideways) return transpose(table);
  if (options.keepTotals) return table;
  const summaries = markSummaries(rowNames ?? []);
  const isFeature = (k: number) => !summaries[k];
  const rows = body.filter((_, k) => isFeature(k));
  if (rows.length === 0) throw new Error(`${source.name} has only rows of unassigned reads.`);
  if (rows.length < body.length) {
    table = keepLines(table, 0, isFeature);
    notes.push(`dropped ${plural(body.length - rows.length, 'summary row')} of unassigned reads`);
  }
  const lineOf = (axis: 0 | 1, index: number) => (axis === 0 ? rows[index].line : topLine);
  return dropTotals(source.name, table, lineOf, options.keepTotals === false);
}
