import { words } from '../advice.js';
import { lineError, quote } from '../messages.js';
import { fits, toNumber, type DecimalMark } from './cells.js';
import { positionOf, type Records, type Source } from './records.js';

type Cell = { text: string; line: number; column: number };

/**
 * The table's decimal mark. One cell such as 0,5 or 1,234.5 settles it. Cells such as 1.234 and
 * 1,234 do not; if there are no others, the delimiter may, and otherwise the user must.
 */
export function findDecimal(
  source: Source,
  each: Records,
  columns: number[],
  notes: string[],
): DecimalMark {
  let settled: DecimalMark | undefined;
  const unsure: Partial<Record<DecimalMark, Cell>> = {};
  let wholeNumbers = false;
  each((cells, line) =>
    columns.some((column) => {
      const text = cells[column] ?? '';
      const mark = text.includes('.') ? '.' : text.includes(',') ? ',' : undefined;
      if (!mark) {
        wholeNumbers ||= Number(text) > 0;
        return false;
      }
      const [point, comma] = [fits(text, '.'), fits(text, ',')];
      if (point !== comma) settled = point ? '.' : ',';
      else if (point) unsure[mark] ??= { text, line, column };
      return settled !== undefined;
    }),
  );
  if (settled) return settled;
  const cell = unsure[','] ?? unsure['.'];
  if (!cell) return '.';

  // Grouped thousands leave smaller counts without a mark; three fixed decimals do not.
  const commas = source.delimiter === ',';
  const isPoint = unsure[',']
    ? commas && wholeNumbers && !unsure['.']
    : commas || (source.delimiter !== ';' && !wholeNumbers);
  const value = (mark: DecimalMark) => toNumber(cell.text, mark);
  if (isPoint) {
    notes.push(`${quote(cell.text)} read as ${value('.')}`);
    return '.';
  }
  throw lineError(
    source.name,
    cell.line,
    [
      `${quote(cell.text)} could be ${value('.')} or ${value(',')}. `,
      words`Give the decimal mark with ${{ decimal: '.' }} or ${{ decimal: ',' }}.`,
    ],
    positionOf(source, cell.column),
  );
}
