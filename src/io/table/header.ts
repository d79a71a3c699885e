import { words } from '../advice.js';
import { lineError, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { kindOf, roughNumber } from './cells.js';
import { areDistinct, isNameHeading, labelPattern } from './labels.js';
import type { Row } from './survey.js';

/** Whether the first of `rows` holds column names. `sample` has the cells of the first rows. */
export function hasHeader(
  name: string,
  [top, ...body]: Row[],
  sample: string[][],
  options: ParseOptions,
): boolean {
  if (options.header !== undefined) return options.header;
  const kind = (cell: string) => kindOf(cell, options.missingValue);
  const ask = (cause: string) =>
    lineError(name, top.line, [
      `${cause}, so it could be column names or data. `,
      words`Say which with ${{ header: true }} or ${{ header: false }}.`,
    ]);
  const textCorner = kind(top.first) === 'text';
  if (top.texts > 0 && top.numbers === 0 && kind(top.first) !== 'number') return true;
  if (body.length === 0) return top.texts > 0 || (textCorner && top.filled === 1);

  const textBelow = body.some((row) => kind(row.first) === 'text');
  const namesBelow = textBelow || options.rowNames === true;
  // R leaves out the corner cell, pandas leaves it empty.
  if (body.every((row) => row.length === top.length + 1) && (namesBelow || top.texts)) return true;
  const emptyCorner = top.first === '' && body.some((row) => row.first !== '');
  if (emptyCorner && (namesBelow || top.texts > 0)) return true;
  if (isNameHeading(top.first) && top.texts > 0) return true;

  const columns = sample[0].flatMap((cell, k) =>
    (k > 0 || !(textCorner || emptyCorner || namesBelow)) && kind(cell) === 'number' ? k : [],
  );
  const [values, ...others] = sample.map((cells) =>
    columns.map((k) => roughNumber(cells[k] ?? '')),
  );
  const pattern = labelPattern(values, others);
  if (top.texts > 0) {
    const mostlyText = textCorner && top.texts >= top.numbers && top.texts > body[0].texts + 1;
    if (pattern || mostlyText) return true;
    const text = sample[0].slice(1).find((cell) => kind(cell) === 'text')!;
    throw ask(`this row has both numbers and text, such as ${quote(text)}`);
  }

  const couldBeNames = top.gaps === 0 && areDistinct(values);
  if (emptyCorner && couldBeNames) {
    const counted = (list: number[]) => list.every((value, k) => value === k);
    if (pattern || (counted(values) && counted(body.map((row) => Number(row.first))))) return true;
    if (body.every((row) => row.first !== '')) throw ask('this row of numbers has no first cell');
  }
  if (textCorner && (!textBelow || top.filled === 1) && options.rowNames !== true) {
    if (top.filled === 1 || pattern || isNameHeading(top.first)) return true;
    throw ask(`this row of numbers begins with ${quote(top.first)}`);
  }
  if (textCorner && couldBeNames && (pattern === 'years' || isNameHeading(top.first))) {
    if (pattern) return true;
    throw ask(`this row of numbers begins with ${quote(top.first)}`);
  }
  if (pattern) throw ask(`this row looks like ${pattern}`);
  return false;
}
