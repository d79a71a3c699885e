import { createRandom } from '../../src/util/random.js';
import { multiply, table, type Rows } from './reference.js';

/** Counts around a product of the given rank, with a variance equal to their mean. */
export function makeCounts(rows: number, columns: number, rank: number, size: number, seed = 1) {
  const random = createRandom(seed);
  const W = table(rows, rank, () => random() ** 4);
  const H = table(rank, columns, () => size * random() ** 2);
  const normal = () => random() + random() + random() + random() - 2;
  const V: Rows = multiply(W, H).map((row) =>
    row.map((z) => Math.fround(Math.max(Math.round(z + Math.sqrt(3 * z) * normal()), 0))),
  );
  return { V, W, H, random };
}
