import { findAddon } from '../../../src/engines/cpu/addon.js';
import { SparseMatrix } from '../../../src/matrix/sparse.js';
import { createRandom } from '../../../src/util/random.js';
import { describeIf } from '../../support/environment.js';

const best = findAddon()?.place.instructions;

/** The native instructions that this processor runs. */
export const OFFERED = best === 'avx512' ? [best, 'avx2'] : best ? [best] : [];

export const describeNatively = describeIf(best, 'the native passes (a C compiler builds them)');

export async function withInstructions<T>(name: string, work: () => Promise<T>): Promise<T> {
  process.env.TFJS_NMF_INSTRUCTIONS = name;
  try {
    return await work();
  } finally {
    delete process.env.TFJS_NMF_INSTRUCTIONS;
  }
}

/** Counts in columns long enough to be swept. Some are empty, and some keep to one end. */
export function longColumns(rows: number, columns: number): SparseMatrix {
  const random = createRandom(0);
  const [pointers, indices] = [[0], [] as number[]];
  for (let t = 0; t < columns; t++) {
    const [first, end] = [t % 5 === 1 ? rows / 2 : 0, t % 11 === 4 ? 0 : t % 5 === 2 ? 900 : rows];
    for (let n = first; n < end; n += 1 + Math.floor(random() * (20 + 9 * (t % 30))))
      indices.push(n);
    pointers.push(indices.length);
  }
  const values = Float32Array.from(indices, () => Math.ceil(40 * random() ** 6) || 1);
  const lists = [pointers, indices].map((list) => Int32Array.from(list));
  return new SparseMatrix([rows, columns], lists[0], lists[1], values);
}
