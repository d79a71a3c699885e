import { factorize } from '../../fit/factorize.js';
import { generateCounts } from '../../matrix/generate.js';

export interface Timing {
  /** The generated matrix and the rank, in words. */
  data: string;
  /** From the call to the end of the first iteration. */
  firstMs: number;
  /** The mean of the later ones. */
  iterationMs: number;
  /** At the end. Every backend should reach the same. */
  cost: number;
}

const ITERATIONS = 8;

/** Both are large enough for `auto` to give them to any GPU. */
const CASES = [
  { data: 'dense 3000×2000, rank 32', shape: [3000, 2000], density: 1, rank: 32 },
  { data: 'sparse 20000×10000 (1%), rank 20', shape: [20_000, 10_000], density: 0.01, rank: 20 },
] as const;

/** Times the default solver on the current backend. */
export async function timeFits(): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const { data, shape, density, rank } of CASES) {
    const V = generateCounts(shape, density);
    const ends: number[] = [];
    const began = performance.now();
    const { cost, dispose } = await factorize(V, {
      rank,
      maxIterations: ITERATIONS,
      tolerance: 0,
      onIteration: () => ends.push(performance.now() - began),
      onWarning() {},
    });
    dispose();
    const iterationMs = (ends[ITERATIONS - 1] - ends[0]) / (ITERATIONS - 1);
    timings.push({ data, firstMs: ends[0], iterationMs, cost });
  }
  return timings;
}
