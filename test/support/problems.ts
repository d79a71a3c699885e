import { factorize, SparseMatrix } from '../../src/index.js';
import { createRandom } from '../../src/util/random.js';
import { multiply, table, type Rows } from './reference.js';
import { objectiveOf } from '../../src/objective/objective.js';
import { plan } from '../../src/objective/plan.js';

export const SOLVERS = ['mu', 'dna', 'coupled'] as const;

/** Stores every entry, zeros too, so that the builder has to drop them. */
export function toSparse(V: Rows): SparseMatrix {
  return SparseMatrix.fromTriplets({
    shape: [V.length, V[0].length],
    rows: V.flatMap((row, n) => row.map(() => n)),
    columns: V.flatMap((row) => row.map((_, t) => t)),
    values: V.flat(),
  });
}

/** Noisy low-rank data with about `density` of its entries non-zero, and a positive start. */
export function makeProblem(rows: number, columns: number, rank: number, seed = 1, density = 1) {
  const random = createRandom(seed);
  const draw = (n: number, t: number, entry: () => number) =>
    table(n, t, () => Math.fround(entry()));
  const planted = multiply(
    draw(rows, rank, () => random() ** 3),
    draw(rank, columns, () => 10 * random() ** 3),
  );
  const V = planted.map((row) =>
    row.map((z) => (random() < density ? Math.fround(z * (0.5 + random())) : 0)),
  );
  const positive = () => 0.1 + random();
  return { V, W: draw(rows, rank, positive), H: draw(rank, columns, positive) };
}

/** `factorize` with quiet warnings, and the factors as plain arrays. */
export async function fit(V, options) {
  const result = await factorize(V, { onWarning: () => {}, ...options });
  const [W, H] = [await result.W.array(), await result.H.array()];
  result.dispose();
  return { ...result, W, H };
}

/** The largest difference between two tables, as a share of the largest expected entry. */
export function relativeError(actual: Rows | number[], expected: Rows | number[]): number {
  const [a, b] = [actual.flat() as number[], expected.flat() as number[]];
  if (a.length !== b.length) return Infinity;
  const largest = (values: number[]) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return largest(a.map((x, i) => x - b[i])) / (largest(b) || 1);
}

/** What the plan adds to an engine's problem. */
export function served(beta: number, storage, weights?) {
  const objective = objectiveOf({ loss: beta });
  return { loss: objective.loss, ...plan(objective, { storage, weights }) };
}
