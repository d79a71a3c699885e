import { range } from '../../util/numbers.js';
import { words } from '../advice.js';
import { lineError, plural } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { chooseColumns, pickColumns } from './choose-columns.js';
import { findExtent } from './extent.js';
import { hasHeader } from './header.js';
import type { Source } from './records.js';
import { hasRowNames } from './row-names.js';
import type { Shape } from './shapes.js';
import { cellsOf, commonest, survey, type Row } from './survey.js';
import type { Layout } from './types.js';

export const SAMPLE_ROWS = 64;

/** Finds a table's numbers and names. A known `shape` leaves less to find. */
export function findLayout(table: Source, given: ParseOptions, shape?: Shape): [Source, Layout] {
  const options = shape ? { ...given, header: true, rowNames: true } : given;
  const { source, rows: all, lastUse, lastNumber, emptyLines } = surveyPastMargin(table, options);
  const { name } = source;
  const { rows, notes } = shape
    ? { rows: shape.rows(all), notes: [shape.label] }
    : findExtent(all, options);
  if (rows.length === 0) throw new Error(`${name} has no rows of numbers.`);
  const sample = cellsOf(source, rows.slice(0, SAMPLE_ROWS));
  const headed = hasHeader(name, rows, sample, options);
  const body = headed ? rows.slice(1) : rows;
  if (body.length === 0)
    throw lineError(name, rows[0].line, 'no rows of numbers follow this line.');
  let header = headed ? sample.shift()! : undefined;
  if (header && rows[0].comment) header[0] = header[0].replace(/^#+\s*/, '');

  const width = checkWidths(name, body);
  const cornerless = headed && lacksCorner(name, rows[0], body, width);
  if (header) header = [...(cornerless ? [''] : []), ...header.slice(0, rows[0].filled)];
  const span = Math.max(width, header?.length ?? 0);
  const picked = pickColumns(source, header, span, options, shape);
  const named =
    !picked.names &&
    !picked.dropped.has(0) &&
    hasRowNames(name, body, sample, cornerless ? null : header?.[0], options);
  if (headed && rows[0].texts === 0 && rows[0].numbers > 0) {
    notes.push(`the numbers on line ${rows[0].line} taken as column names`);
  }

  const candidates = range(named ? 1 : 0, span);
  const columns = candidates.filter((k) => header?.[k] || lastUse[k] >= body[0].line);
  const blankColumns = candidates.length - columns.length;
  const blankRows = emptyLines.filter((line) => line > rows[0].line && line < body.at(-1)!.line);
  if (blankColumns) notes.push(`skipped ${plural(blankColumns, 'empty column')}`);
  if (blankRows.length) notes.push(`skipped ${plural(blankRows.length, 'empty row')}`);
  const layout = {
    body,
    columns,
    topLine: rows[0].line,
    rowNames: named ? body.map((row) => row.first) : undefined,
    header,
    facts: cellsOf(source, shape?.facts?.(all) ?? []),
    notes,
  };
  const numberless = columns.filter((column) => !(lastNumber[column] >= body[0].line));
  return [source, chooseColumns(source, layout, { ...picked, numberless, sample }, options)];
}

/** A sheet's table need not start in column A: empty columns to its left are left out. */
function surveyPastMargin(source: Source, { missingValue }: ParseOptions) {
  const whole = survey(source, missingValue);
  const margin = whole.lastUse.findIndex((line) => line !== undefined);
  if (margin <= 0) return { source, ...whole };
  const shifted = { ...source, margin };
  return { source: shifted, ...survey(shifted, missingValue) };
}

/** The number of cells in use. Rows may differ only in the empty cells that trail them. */
function checkWidths(name: string, body: Row[]): number {
  const width = body.reduce((most, row) => Math.max(most, row.filled), 0);
  if (body.every((row) => row.length >= width)) return width;
  const usual = commonest(body.map((row) => row.length));
  const odd = body.find((row) => (usual < width ? row.filled > usual : row.length < width))!;
  const example = body.find((row) => row.length === usual)!;
  const advice =
    odd === body.at(-1) && odd.length < usual
      ? 'The file may be cut short.'
      : words`For lines above the table, use ${{ skipRows: undefined }}; for another separator, ${{ delimiter: undefined }}.`;
  const counts = `${plural(odd.length, 'cell')}, but line ${example.line} has ${usual}`;
  throw lineError(name, odd.line, [`this row has ${counts}. `, advice]);
}

/** Whether the header is one cell short, as R writes it. Throws if it fits neither way. */
function lacksCorner(name: string, top: Row, body: Row[], width: number): boolean {
  const shortest = body.reduce((least, row) => Math.min(least, row.length), Infinity);
  if (top.filled === width - 1 && top.length < shortest && top.first !== '') return true;
  const odd = body.find((row) => row.filled > top.filled || row.length < top.filled);
  if (!odd) return false;
  throw lineError(name, odd.line, [
    `this row has ${plural(odd.filled, 'cell')}, but the header on line ${top.line} has ${top.filled}. `,
    words`If that line is not the header, use ${{ skipRows: top.line }}.`,
  ]);
}
