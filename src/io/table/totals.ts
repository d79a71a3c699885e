import type { DenseMatrix } from '../../matrix/types.js';
import { words } from '../advice.js';
import { lineError, quote } from '../messages.js';
import { keepLines } from '../select.js';
import type { Reading } from '../types.js';

type Table = Reading & { matrix: DenseMatrix };

export const TOTAL =
  /^((grand|row|col|column)[ _.]?)?(totals?|sums?|summe|gesamt|totale|totaal|somme|suma)\W*$/i;
/** Names that mean a total only if the numbers agree. */
const MAYBE_TOTAL = /^(all|overall)$|total/i;

/** Whether row (axis 0) or column (axis 1) `index` is the sum of the others, up to rounding. */
function isSum({ shape, values }: DenseMatrix, axis: 0 | 1, index: number): boolean {
  const [along, across] = axis === 0 ? [shape[1], 1] : [1, shape[1]];
  let positive = false;
  for (let k = 0; k < shape[1 - axis]; k++) {
    const total = values[index * along + k * across];
    if (Number.isNaN(total)) continue;
    let sum = -total;
    for (let line = 0; line < shape[axis]; line++) sum += values[line * along + k * across] || 0;
    if (Math.abs(sum - total) > 1e-3 * total) return false;
    positive ||= total > 0;
  }
  return positive;
}

/**
 * Drops a first or last row or column that is named as a total and sums the rest. If only its
 * name or only its numbers say so, `confirmed` must.
 */
export function dropTotals(
  name: string,
  table: Table,
  lineOf: (axis: 0 | 1, index: number) => number,
  confirmed: boolean,
): Table {
  for (const axis of [0, 1] as const) {
    const names = axis === 0 ? table.rowNames : table.columnNames;
    if (!names || names.length < 2) continue;
    for (const index of [names.length - 1, 0]) {
      const sums = isSum(table.matrix, axis, index);
      const named = TOTAL.test(names[index]) || (sums && MAYBE_TOTAL.test(names[index]));
      const beyondChance = sums && names.length > 3 && table.matrix.shape[1 - axis] > 2;
      if (!named && !beyondChance) continue;
      if (!confirmed && !(named && sums)) {
        const doubt = sums ? 'is the sum' : 'is named as a total, but is not the sum';
        throw lineError(name, lineOf(axis, index), [
          `the ${axis ? 'column' : 'row'} ${quote(names[index])} ${doubt} of the others. `,
          words`Keep it with ${{ keepTotals: true }} or drop it with ${{ keepTotals: false }}.`,
        ]);
      }
      table.notes.push(`dropped the ${axis ? 'column' : 'row'} ${quote(names[index])}`);
      table = keepLines(table, axis, (k) => k !== index);
      break;
    }
  }
  return table;
}
