import type { DenseMatrix } from './types.js';

const BLOCK = 32;

export function transposeDense({ shape: [rows, columns], values }: DenseMatrix): DenseMatrix {
  const result = new Float32Array(values.length);
  for (let first = 0; first < rows; first += BLOCK) {
    const end = Math.min(first + BLOCK, rows);
    for (let column = 0; column < columns; column++) {
      for (let row = first; row < end; row++) {
        result[column * rows + row] = values[row * columns + column];
      }
    }
  }
  return { shape: [columns, rows], values: result };
}
