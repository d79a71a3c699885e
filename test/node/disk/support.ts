import { SparseMatrix } from '../../../src/matrix/sparse.js';
import { createRandom } from '../../../src/util/random.js';

/** Counts in three groups, as [row, column, value] in no order. Row 7 and column 5 are empty. */
export function shuffledCounts(rows: number, columns: number): number[][] {
  const random = createRandom(3);
  const entries: number[][] = [];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const isOwn = row % 3 === column % 3;
      if (row === 7 || column === 5 || random() > (isOwn ? 0.5 : 0.1)) continue;
      entries.push([row, column, Math.ceil(random() * (column > 100 ? 400 : 9)), random()]);
    }
  }
  return entries.sort((a, b) => a[3] - b[3]).map((entry) => entry.slice(0, 3));
}

export const toMarket = (shape: number[], entries: number[][]) =>
  `%%MatrixMarket matrix coordinate real general\n${shape.join(' ')} ${entries.length}\n` +
  entries.map(([row, column, value]) => `${row + 1} ${column + 1} ${value}\n`).join('');

export function toMatrix(shape, entries: number[][]) {
  const [rows, columns, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return SparseMatrix.fromTriplets({ shape, rows, columns, values });
}
