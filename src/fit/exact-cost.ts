import { SIDES, type Pair } from '../matrix/sides.js';
import type { StepParams } from '../engines/engine.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { TINY } from '../solvers/constants.js';
import { columnSums, dot } from '../util/numbers.js';
import type { ScaledProblem } from './scaled-problem.js';
import { weightFinder } from './weights.js';

/** An entry of WH, from factors stored as lines × rank. */
export function modelAt({ W, H }: Pair<Float32Array>, rank: number, row: number, column: number) {
  let z = 0;
  for (let r = 0; r < rank; r++) z += W[row * rank + r] * H[column * rank + r];
  return z;
}

/** What an engine's `evaluate` gives as the cost, in float64. */
export async function exactCost(
  problem: ScaledProblem,
  factors: Pair<Float32Array>,
  { linear, quadratic }: Pick<StepParams, 'linear' | 'quadratic'>,
): Promise<number> {
  const { data, scale, weights, loss, passes, storage } = problem;
  const rank = linear.W.length;
  // The stored entries count for what they add to the cost of zeros, if those are not visited.
  const skipsZeros = passes === 'kl' || storage !== 'dense';
  const weightAt = weights && passes !== 'kl' ? weightFinder(weights) : () => 1;
  let cost = 0;
  for await (const [block, first] of storageOf(data).columnBlocks()) {
    forEachEntry(block, (weighted, row, column) => {
      const weight = weightAt(row, first + column);
      if (weight === 0) return;
      const z = Math.max(modelAt(factors, rank, row, first + column), TINY);
      cost +=
        weight * (loss.value((weighted * scale) / weight, z) - (skipsZeros ? loss.value(0, z) : 0));
    });
  }
  if (skipsZeros) cost += costOfZeros(problem, factors, rank);
  for (const side of SIDES) {
    factors[side].forEach((value, k) => {
      cost += value * (linear[side][k % rank] + ((quadratic?.[side][k % rank] ?? 0) * value) / 2);
    });
  }
  return cost;
}

/** The loss if every entry were 0: Σz under KL, and ½Σz² under Frobenius, with their weights. */
function costOfZeros({ weights, loss }: ScaledProblem, { W, H }: Pair<Float32Array>, rank: number) {
  const summary = loss.usesGram ? gram : columnSums;
  let cost = ((weights?.base ?? 1) * dot(summary(W, rank), summary(H, rank))) / loss.degree;
  if (!weights) return cost;
  forEachEntry(weights.matrix, (weight, row, column) => {
    cost += weight * loss.value(0, modelAt({ W, H }, rank, row, column));
  });
  return cost;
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
