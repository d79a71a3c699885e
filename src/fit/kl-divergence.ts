import { transposeDense } from '../matrix/dense.js';
import { toHost, toHostDense } from '../matrix/input.js';
import { measure } from '../matrix/measure.js';
import type { DenseMatrix, HostMatrix, MatrixInput } from '../matrix/types.js';
import { forEachEntry } from '../matrix/storage.js';
import { sum } from '../util/numbers.js';
import { modelAt } from './exact-cost.js';

/**
 * Σ[v log(v/z) − v + z] between V and Z = WH, or between V and a given Z. It is summed in float64
 * on the host, and sparse V is not densified. It is infinite if some z is 0 where v is not.
 *
 * ```js
 * await klDivergence(V, result.W, result.H);
 * await klDivergence([[1, 2]], [[1, 4]]); // 0.6137
 * ```
 */
export function klDivergence(V: MatrixInput, W: MatrixInput, H: MatrixInput): Promise<number>;
export function klDivergence(V: MatrixInput, Z: MatrixInput): Promise<number>;
export async function klDivergence(V: MatrixInput, left: MatrixInput, right?: MatrixInput) {
  const data = await toHost('V', V);
  const dataTotal = measure('V', data).total;
  const model =
    right === undefined
      ? wholeModel(data, await toHostDense('Z', left))
      : factoredModel(data, await toHostDense('W', left), await toHostDense('H', right));
  let logs = 0;
  forEachEntry(data, (value, row, column) => {
    if (value > 0) logs += value * Math.log(value / model.at(row, column));
  });
  return Math.max(logs + (model.total - dataTotal), 0);
}

function wholeModel(V: HostMatrix, Z: DenseMatrix) {
  if (Z.shape.join() !== V.shape.join()) {
    throw new RangeError(`Z is ${Z.shape.join('×')}, but V is ${V.shape.join('×')}.`);
  }
  return {
    total: measure('Z', Z).total,
    at: (row: number, column: number) => Z.values[row * Z.shape[1] + column],
  };
}

function factoredModel(V: HostMatrix, W: DenseMatrix, H: DenseMatrix) {
  const rank = W.shape[1];
  if ([W.shape[0], H.shape[1]].join() !== V.shape.join() || H.shape[0] !== rank) {
    const [w, h, v] = [W, H, V].map(({ shape }) => shape.join('×'));
    throw new RangeError(`W (${w}) times H (${h}) does not have the shape of V (${v}).`);
  }
  const { rowSums } = measure('H', H);
  const lines = { W: W.values, H: transposeDense(H).values };
  return {
    total: sum(measure('W', W).columnSums.map((total, r) => total * rowSums[r])),
    at: (row: number, column: number) => modelAt(lines, rank, row, column),
  };
}
