// Which of a table's columns are data, which name its rows, and which only describe them.
import { words } from '../advice.js';
import { lineError, quote, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { AMOUNT, kindOf } from './cells.js';
import { annotate, columnName, dropping, findColumns, type Headed } from './headings.js';
import { countNameColumns, joinNames } from './joined-names.js';
import { areDistinct, isNameHeading } from './labels.js';
import { positionOf, type Source } from './records.js';
import type { Shape } from './shapes.js';
import { columnsOf } from './survey.js';
import { refuseMetadataColumns } from './metadata-columns.js';
import type { Layout } from './types.js';

/** What the options and the table's known shape settle. */
interface Picked extends Headed {
  dropped: Set<number>;
  kept?: Set<number>;
  names?: number[];
}

export function pickColumns(
  source: Source,
  header: string[] | undefined,
  width: number,
  options: ParseOptions,
  shape?: Shape,
): Picked {
  const table = { source, header, width };
  const find = (list?: readonly string[]) => list?.flatMap((it) => findColumns(table, it));
  const kept = find(options.keepColumns);
  return {
    ...table,
    dropped: new Set([...(shape?.aside ?? []), ...(find(options.dropColumns) ?? [])]),
    kept: kept && new Set(kept),
    names: find(options.nameColumns) ?? (shape?.names ? [shape.names] : undefined),
  };
}

const DESCRIPTION = /descr|symbol|name|annot|title|taxonomy/i;

/** Whether a first column is what pandas and R write for rows with no names, even after a filter. */
const numbersRows = (heading: string | undefined, cells: string[] = []) =>
  /^(|index|unnamed: 0)$/i.test(heading ?? 'none') &&
  cells.length > 0 &&
  cells.every(
    (cell) =>
      /^(0\b|0e|[1-9])/i.test(cell) && Number(cell) % 1 === 0 && Number(cell) <= 10 * cells.length,
  );

/** Columns that are not data become the rows' names or annotations. */
export function chooseColumns(
  source: Source,
  layout: Layout,
  table: Picked & { numberless: number[]; sample: string[][] },
  options: ParseOptions,
): Layout {
  const { body, header, notes } = layout;
  const { dropped, kept } = table;
  const isOut = (k: number) => dropped.has(k) || kept?.has(k) === false || table.names?.includes(k);
  // What keepColumns leaves out may be thousands of columns of data.
  const described = [...new Set([...dropped, ...(table.names ?? []), ...table.numberless])];
  described.sort((a, b) => a - b);
  const cells = new Map(columnsOf(source, body, described).map((list, k) => [described[k], list]));
  const cellsIn = (k: number) => cells.get(k) ?? layout.rowNames!;
  const isText = (cell: string) => kindOf(cell, options.missingValue) === 'text';
  const isLabel = (cell: string) => isText(cell) && !AMOUNT.test(cell);
  const headingOf = (k: number) => header?.[k] || `column ${positionOf(source, k)}`;

  const open = layout.columns.filter((k) => !isOut(k));
  let texts = table.numberless.filter((k) => !isOut(k) && cellsIn(k).some(isText));
  // With nothing but text, the first cell that is read gives the best error.
  if (texts.length === open.length) texts = [];
  const describes = (k: number) =>
    cellsIn(k).filter(isLabel).length > body.length / 2 ||
    (cellsIn(k).some(isLabel) && (isNameHeading(headingOf(k)) || DESCRIPTION.test(headingOf(k))));
  const firstData = open.findIndex((k) => !texts.includes(k) || !describes(k));
  const leading = open.slice(0, Math.max(0, firstData));

  let names = table.names ?? [];
  const isNamer = (k: number) => cellsIn(k).every(isLabel) && areDistinct(cellsIn(k));
  const isNumbered = options.rowNames === undefined && numbersRows(header?.[0], layout.rowNames);
  if (isNumbered && leading.length > 0 && isNamer(leading[0])) {
    names = [leading[0]];
    notes.push('left out the row numbers');
  } else if (layout.rowNames) {
    const candidates = [0, ...leading];
    names = candidates.slice(0, leading.length ? countNameColumns(candidates.map(cellsIn)) : 1);
  } else if (!names.length && options.rowNames !== false && texts.length === 1) {
    if (body.length > 1 && cellsIn(texts[0]).every(isLabel)) names = texts;
  }
  const stray = texts.find((k) => !names.includes(k) && !(names.length && leading.includes(k)));
  if (stray !== undefined && !options.skipTextColumns) {
    const row = cellsIn(stray).findIndex(isText);
    const cell = cellsIn(stray)[row];
    const nameColumns = [...new Set([...names, ...texts])].map((k) => columnName(table, k));
    const unnamed = names.length === 0 || !areDistinct(joinNames(names.map(cellsIn)));
    const naming =
      unnamed && !table.names ? words`; to name the rows by them, ${{ nameColumns }}` : '';
    const advice = AMOUNT.test(cell)
      ? words`If it is data, write it without units; if not, use ${dropping(options, [columnName(table, stray)])}.`
      : words`To leave such columns out, use ${{ skipTextColumns: true }}${naming}.`;
    const problem = `${quote(cell)} is not a number, and nor is anything else in its column. `;
    throw lineError(source.name, body[row].line, [problem, advice], positionOf(source, stray));
  }

  const columns = open.filter((k) => !texts.includes(k));
  if (columns.length === 0) throw new Error(`${source.name} has no columns of data left.`);
  if (!options.plainTable && !kept) refuseMetadataColumns(table, columns, layout.topLine, options);
  const aside = [...cells.keys()].filter((k) => !names.includes(k) && !columns.includes(k));
  const positions = names.map((k) => positionOf(source, k)).join(', ');
  if (names.some((k) => k > 0)) notes.push(`row names from column ${positions}`);
  if (kept) notes.push(`kept ${columns.length} of ${layout.columns.length} columns`);
  else if (aside.length) notes.push(`left out ${quoteSome(aside.map(headingOf))}`);
  return {
    ...layout,
    columns,
    rowNames: names.length ? joinNames(names.map(cellsIn)) : undefined,
    rowAnnotations: annotate(aside.map((k) => [headingOf(k), cellsIn(k)])),
  };
}
