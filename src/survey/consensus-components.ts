import { transposeDense } from '../matrix/dense.js';
import type { DenseMatrix } from '../matrix/types.js';
import { columnSums, scaleColumns, sum } from '../util/numbers.js';
import { shareThread, sliceIsOver } from '../util/yield.js';
import type { Component } from './components.js';

/**
 * The entry-wise medians of matched components, which a few stray restarts do not move. Medians
 * do not add up, so W's columns are scaled back to 1, and H's to the total that the fits explain.
 */
export async function consensusComponents(
  restarts: Component[][],
): Promise<{ W: DenseMatrix; H: DenseMatrix }> {
  const W = transposeDense(await medians(restarts, 'part'));
  rescaleColumns(W, () => 1);

  const H = await medians(restarts, 'usage');
  const explained = new Float64Array(H.shape[1]);
  for (const { usage } of restarts.flat()) {
    for (let t = 0; t < usage.length; t++) explained[t] += usage[t] / restarts.length;
  }
  rescaleColumns(H, (t) => explained[t]);
  return { W, H };
}

/** Makes each column that is not all zeros sum to its `target`, in place. */
function rescaleColumns({ shape, values }: DenseMatrix, target: (column: number) => number): void {
  const scales = columnSums(values, shape[1]).map((total, k) => target(k) / (total || 1));
  scaleColumns(values, scales);
}

/** A row for each group of components. */
async function medians(restarts: Component[][], key: 'part' | 'usage'): Promise<DenseMatrix> {
  const [rank, length] = [restarts[0].length, restarts[0][0][key].length];
  const values = new Float32Array(rank * length);
  for (let r = 0; r < rank; r++) {
    const alive = restarts.filter((run) => run[r].toUnit > 0).map((run) => run[r][key]);
    if (alive.length === 0) continue;
    const sorted = new Float32Array(alive.length);
    const [low, high] = [(alive.length - 1) >> 1, alive.length >> 1];
    for (let i = 0; i < length; i++) {
      for (let k = 0; k < alive.length; k++) sorted[k] = alive[k][i];
      sorted.sort();
      values[r * length + i] = (sorted[low] + sorted[high]) / 2;
      if (i % 1024 === 0 && sliceIsOver()) await shareThread();
    }
  }
  return { shape: [rank, length], values };
}

/** The places of the matched groups, the one that explains most first. */
export function orderByMass(restarts: Component[][]): number[] {
  const masses = restarts[0].map((_, r) => sum(restarts.map((run) => sum(run[r].usage))));
  return [...masses.keys()].sort((a, b) => masses[b] - masses[a]);
}
