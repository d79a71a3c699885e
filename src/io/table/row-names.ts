import { words } from '../advice.js';
import { lineError, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { kindOf, roughNumber } from './cells.js';
import { areDistinct, isNameHeading, labelPattern } from './labels.js';
import type { Row } from './survey.js';

type Start = Pick<Row, 'line' | 'first' | 'length' | 'filled'>;

/**
 * Whether the first column holds row names. `corner` is its cell in the header: null if the header
 * is one cell short, undefined if there is no header.
 */
export function hasRowNames(
  name: string,
  body: Start[],
  sample: string[][],
  corner: string | null | undefined,
  options: ParseOptions,
): boolean {
  if (options.rowNames !== undefined) return options.rowNames;
  const firsts = body.map((row) => row.first);
  if (body.every((row) => row.length === 1) || firsts.every((cell) => cell === '')) return false;
  if (corner === '') return true;
  const ask = (row: Start, cause: string) =>
    lineError(name, row.line, [
      `the first column ${cause}, so it could be row names or data. `,
      words`Say which with ${{ rowNames: true }} or ${{ rowNames: false }}.`,
    ]);

  const kinds = firsts.map((cell) => kindOf(cell, options.missingValue));
  const count = (kind: string) => kinds.filter((each) => each === kind).length;
  const announced = corner === null || isNameHeading(corner ?? '');
  if (count('text') > 0) {
    if (announced || count('text') > count('number')) return true;
    const row = body[kinds.indexOf('text')];
    throw ask(row, `has both numbers and text, such as ${quote(row.first)}`);
  }
  const padded = firsts.findIndex((cell) => /^0\d+$/.test(cell));
  if (corner === null) {
    // R numbers the rows that have no names.
    if (firsts.every((cell, k) => Number(cell) === k + 1)) return true;
    throw ask(body[0], 'holds numbers and has no heading');
  }
  if (corner && announced) {
    if (areDistinct(firsts)) return true;
    throw ask(body[0], `is headed ${quote(corner)} but repeats its numbers`);
  }
  if (padded >= 0 && areDistinct(firsts) && !sample.some((cells) => /^0\d/.test(cells[1] ?? ''))) {
    throw ask(body[padded], `has numbers with leading zeros, such as ${firsts[padded]}`);
  }
  const [values, ...others] = sample[0]
    .slice(0, body[0].filled)
    .map((_, column) => sample.map((cells) => roughNumber(cells[column] ?? '')));
  const pattern = labelPattern(values, others);
  if (pattern) throw ask(body[0], `looks like ${pattern}`);
  return false;
}
