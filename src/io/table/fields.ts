// A table as records with fields, which is how long tables and tables of documents are laid out.
import { lineError, plural } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { FOOTNOTE, kindOf } from './cells.js';
import type { Headed } from './headings.js';
import { countFilled, scan, type Line, type Records, type Source } from './records.js';
import { commonest } from './survey.js';

export interface Fields extends Headed {
  /** The line of the header, or else of the first record. */
  topLine: number;
  /** The first records. */
  sample: string[][];
  each: Records;
}

const isRemark = ({ cells, filled }: Line, width: number) =>
  filled < width && cells[0].startsWith('#');
const isWord = (cell: string) => cell.length <= 40 && kindOf(cell) !== 'number';

/** Finds the header below any titles. A line that holds all of `wanted` is sure to be it. */
export function findFields(
  source: Source,
  head: Line[],
  options: ParseOptions,
  wanted: string[] = [],
): Fields {
  const plain = head.filter(({ cells }) => !cells[0].startsWith('#'));
  const usual = commonest((plain.length ? plain : head).map(({ filled }) => filled).reverse());
  const headings = wanted.filter((name) => !/^\d+$/.test(name));
  const bare = ({ cells: [first, ...rest] }: Line) =>
    /^#+$/.test(first) && rest.length === usual ? rest : [first.replace(/^#+\s*/, ''), ...rest];
  const isNamed = (line: Line) =>
    headings.length > 0 && headings.every((it) => bare(line).includes(it));
  const isTitle = (line: Line, k: number) =>
    line.filled < usual || (line.cells[0].startsWith('#') && head[k + 1]?.cells.every(isWord));
  const named = head.findIndex(isNamed);
  let start = named >= 0 ? named : head.findIndex((line, k) => !isTitle(line, k));
  if (start < 0) throw new Error(`${source.name} has no rows.`);
  // R leaves out the heading of its row names.
  const isShort = (line?: Line) =>
    usual > 2 && line?.cells.length === usual - 1 && line.cells.every(isWord);
  if (named < 0 && isShort(head[start - 1]) && !head[start].cells.every(isWord)) start--;

  const top = head[start];
  const below = head.slice(start + 1, start + 20).flatMap(({ cells }) => cells);
  const looksHeaded = () =>
    top.cells.every(isWord) &&
    (!below.every(isWord) || top.cells.slice(0, top.filled).every((it) => !below.includes(it)));
  const headed = options.header ?? (named >= 0 || looksHeaded());
  const corner = isShort(top) ? [''] : [];
  const header = headed ? [...corner, ...bare(top).slice(0, top.filled)] : undefined;
  const width = Math.max(usual, header?.length ?? 0);
  const firstLine = top.line + Number(headed);
  const isFootnote = (line: Line) => width > 1 && line.filled === 1 && FOOTNOTE.test(line.cells[0]);
  const isRecord = (line: Line) =>
    line.line >= firstLine && line.filled > 0 && !isRemark(line, width) && !isFootnote(line);

  const each: Records = (visit) =>
    scan(source, (cells, line) => {
      const filled = countFilled(cells);
      if (!isRecord({ cells, line, filled })) return false;
      if (cells.length >= width && filled <= width) return visit(cells, line);
      const counts = `${plural(filled, 'cell')}, but line ${top.line} has ${width}`;
      throw lineError(source.name, line, `this row has ${counts}.`);
    });
  const sample = head.filter(isRecord).map(({ cells }) => cells);
  return { source, header, width, topLine: top.line, sample, each };
}

/** Each column's heading and cells. */
export function columnsOf(table: Fields): [heading: string, cells: string[]][] {
  const columns = Array.from({ length: table.width }, () => [] as string[]);
  table.each((cells) => columns.forEach((list, k) => list.push(cells[k])));
  if (columns[0].length === 0) {
    throw lineError(table.source.name, table.topLine, 'no rows follow this line.');
  }
  return columns.map((cells, k) => [table.header?.[k] ?? `column ${k + 1}`, cells]);
}
