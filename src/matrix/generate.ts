import { createRandom } from '../util/random.js';
import type { Shape } from './limits.js';
import { SparseMatrix } from './sparse.js';
import type { HostMatrix } from './types.js';

const GROUPS = 4;

/** Noisy counts in a few groups, the same each time. Below a `density` of 1 they are sparse. */
export function generateCounts(shape: Shape, density: number): HostMatrix {
  const [rows, columns] = shape;
  const random = createRandom(0);
  const count = (row: number, column: number) =>
    Math.ceil(random() * (row % GROUPS === column % GROUPS ? 40 : 4));
  if (density === 1) {
    const values = new Float32Array(rows * columns);
    return { shape, values: values.map((_, k) => count(Math.floor(k / columns), k % columns)) };
  }
  const gap = () => Math.ceil(Math.log(random()) / Math.log(1 - density));
  const [pointers, indices, values]: number[][] = [[0], [], []];
  for (let column = 0; column < columns; column++) {
    for (let row = gap() - 1; row < rows; row += gap()) {
      indices.push(row);
      values.push(count(row, column));
    }
    pointers.push(values.length);
  }
  return SparseMatrix.fromCSC({ shape, pointers, indices, values });
}
