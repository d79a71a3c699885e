import { SIDES, type Pair } from '../matrix/sides.js';
import type { StepParams } from '../engines/engine.js';
import type { HostMatrix } from '../matrix/types.js';
import { forEachEntry } from '../matrix/storage.js';
import { TINY } from '../solvers/constants.js';
import { columnSums, sum } from '../util/numbers.js';
import type { ScaledProblem } from './scaled-problem.js';
import { weightFinder } from './weights.js';

/** An entry of WH, from factors stored as lines × rank. */
export function modelAt({ W, H }: Pair<Float32Array>, rank: number, row: number, column: number) {
  let z = 0;
  for (let r = 0; r < rank; r++) z += W[row * rank + r] * H[column * rank + r];
  return z;
}

/** What an engine's `evaluate` gives as the cost, in float64. */
export function exactCost(
  problem: ScaledProblem<HostMatrix>,
  factors: Pair<Float32Array>,
  { linear, quadratic }: Pick<StepParams, 'linear' | 'quadratic'>,
): number {
  const isKl = problem.loss.usesKlKernels;
  const rank = linear.W.length;
  let cost = isKl ? klCost(problem, factors, linear) : lossCost(problem, factors, rank);
  for (const side of !isKl || quadratic ? SIDES : []) {
    factors[side].forEach((value, k) => {
      if (!isKl) cost += linear[side][k % rank] * value;
      if (quadratic) cost += (quadratic[side][k % rank] * value ** 2) / 2;
    });
  }
  return cost;
}

/** Any loss without its penalties. Sparse data goes by the Gram matrix. */
function lossCost(
  problem: ScaledProblem<HostMatrix>,
  factors: Pair<Float32Array>,
  rank: number,
): number {
  const { data, scale, weights, loss, storage } = problem;
  const isSparse = storage === 'sparse';
  const weightAt = weights ? weightFinder(weights) : () => 1;
  let cost = 0;
  forEachEntry(data, (weighted, row, column) => {
    const weight = weightAt(row, column);
    if (weight === 0) return;
    const [v, z] = [(weighted * scale) / weight, modelAt(factors, rank, row, column)];
    cost += weight * (isSparse ? v * (v / 2 - z) : loss.value(v, Math.max(z, TINY)));
  });
  if (!isSparse) return cost;
  if (weights) {
    forEachEntry(weights.matrix, (weight, row, column) => {
      cost += (weight * modelAt(factors, rank, row, column) ** 2) / 2;
    });
  }
  if (weights?.base === 0) return cost;
  const [W, H] = [gram(factors.W, rank), gram(factors.H, rank)];
  return cost + sum(W.map((product, k) => product * H[k])) / 2;
}

/** The products of all pairs of components, rank × rank. */
export function gram(lines: Float32Array, rank: number): Float64Array {
  const products = new Float64Array(rank * rank);
  for (let k = 0; k < lines.length; k += rank) {
    for (let r = 0; r < rank; r++) {
      for (let s = 0; s < rank; s++) products[r * rank + s] += lines[k + r] * lines[k + s];
    }
  }
  return products;
}

/** KL with its linear penalty. */
function klCost(
  { data, scale, dataSum, weights }: ScaledProblem<HostMatrix>,
  factors: Pair<Float32Array>,
  linear: Pair<Float32Array>,
): number {
  const rank = linear.W.length;
  const [W, H] = [columnSums(factors.W, rank), columnSums(factors.H, rank)];
  let cost = -dataSum;
  for (let r = 0; r < rank; r++) {
    cost += (weights?.base ?? 1) * W[r] * H[r] + linear.W[r] * W[r] + linear.H[r] * H[r];
  }
  // Summed apart from the large terms, which would round each small one.
  let logs = 0;
  forEachEntry(data, (value, row, column) => {
    if (value === 0) return;
    const v = value * scale;
    logs += v * Math.log(v / Math.max(modelAt(factors, rank, row, column), TINY));
  });
  if (weights) {
    forEachEntry(weights.matrix, (weight, row, column) => {
      cost += weight * modelAt(factors, rank, row, column);
    });
  }
  return cost + logs;
}
