import { entryError, isStorable } from '../matrix/entries.js';
import { checkDenseShape } from '../matrix/limits.js';
import type { SparseMatrix } from '../matrix/sparse.js';
import type { DenseMatrix } from '../matrix/types.js';
import type { Arrangement } from './binary/arrange.js';
import type { Elements } from './binary/elements.js';
import { cutShort, plural } from './messages.js';

const FROM_ZERO = 'Rows and columns count from 0.';

export const badElement = (name: string, value: number, row: number, column: number): Error =>
  new RangeError(`${entryError(name, value, row, column).message} ${FROM_ZERO}`);

/** Copies a binary array into a matrix, checking every entry. */
export function buildDense(
  name: string,
  { shape, rowOffset, columnOffset }: Arrangement,
  elements: Elements,
): DenseMatrix {
  checkDenseShape(name, shape);
  const [rows, columns] = shape;
  if (elements.length !== rows * columns) {
    throw cutShort(name, `it has ${plural(elements.length, 'value')} for ${rows}×${columns} cells`);
  }
  const values = new Float32Array(rows * columns);
  const offsets = Int32Array.from({ length: columns }, (_, column) => columnOffset(column));
  for (let row = 0; row < rows; row++) {
    const start = rowOffset(row);
    for (let column = 0; column < columns; column++) {
      const value = elements.get(start + offsets[column]);
      if (!isStorable(value)) throw badElement(name, value, row, column);
      values[row * columns + column] = value;
    }
  }
  return { shape: [rows, columns], values };
}

/** Runs one of SparseMatrix's constructors, and makes its complaints name the file. */
export function buildSparse(name: string, construct: () => SparseMatrix): SparseMatrix {
  try {
    return construct();
  } catch (cause) {
    const { message } = cause as Error;
    if (!message.startsWith('The sparse matrix')) throw cause;
    const base = message.includes('at row') ? ` ${FROM_ZERO}` : '';
    throw new RangeError(message.replace('The sparse matrix', () => name) + base, { cause });
  }
}
