// What the losses other than KL ask of the data.
import { scanByKernel } from '../engines/cpu/scan.js';
import type { Pair, Problem } from '../engines/engine.js';
import { densify, forEachEntry, type HostMatrix } from '../matrix/input.js';
import { LIMITS } from '../matrix/limits.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { weightFinder } from './weights.js';

/** Under Itakura–Saito, an entry under this share of the largest is zero to float32. */
const FAINTEST = 1e-24;

/** V in a form that the loss can use. Only KL and Frobenius can pass over zeros unseen. */
export function storedFor(beta: number, V: HostMatrix): HostMatrix {
  if (beta === 1 || beta === 2 || !(V instanceof SparseMatrix)) return V;
  if (V.shape[0] * V.shape[1] <= LIMITS.denseEntries) return densify('V', V);
  throw new RangeError(
    `A loss of β = ${beta} visits every entry, and a ${V.shape.join('×')} matrix has too many. ` +
      "Use 'kl' or 'frobenius', which keep sparse data sparse.",
  );
}

/** Throws at the first zero that counts: its Itakura–Saito divergence from any model is infinite. */
export function refuseZeros({ data, weights, scale }: Problem): void {
  const { values, shape } = data;
  const counts = weights?.matrix.values;
  for (let k = 0; k < values.length; k++) {
    const weight = counts ? counts[k] : 1;
    if (values[k] * scale >= FAINTEST * weight) continue;
    const what = values[k] > 0 ? `an entry under ${FAINTEST} of its largest` : 'a zero';
    throw zeroError('V', Math.floor(k / shape[1]), k % shape[1], what);
  }
}

export function zeroError(name: string, row: number, column: number, what = 'a zero'): Error {
  return new RangeError(
    `${name} has ${what} at row ${row}, column ${column}, which the Itakura–Saito loss cannot ` +
      'fit. Add a small floor to every entry, mark the zeros as missing, or use a loss above 0, ' +
      "such as 0.5 or 'kl'.",
  );
}

/** Each line's ½ Σ weight · value², scaled. */
export function findHalfSquares({ data, weights, scale }: Problem): Pair<Float64Array> {
  const [rows, columns] = data.shape;
  const [W, H] = [new Float64Array(rows), new Float64Array(columns)];
  const scanned = weights?.base === 0 ? undefined : scanByKernel(data, true);
  if (scanned) {
    W.set(scanned.rowSums);
    H.set(scanned.columnSums);
  } else if (weights?.base === 0) {
    const weightAt = weightFinder(weights);
    forEachEntry(data, (weighted, row, column) => {
      const square = weighted && weighted ** 2 / weightAt(row, column);
      W[row] += square;
      H[column] += square;
    });
  } else if (data instanceof SparseMatrix) {
    for (let column = 0; column < columns; column++) H[column] = addColumn(data, column, W);
  } else {
    for (let row = 0; row < rows; row++) W[row] = addRow(data.values, row, H);
  }
  const half = scale ** 2 / 2;
  return { W: W.map((total) => total * half), H: H.map((total) => total * half) };
}

// A function for one line is compiled after a few calls, where one long loop would start slowly.

function addRow(values: Float32Array, row: number, across: Float64Array): number {
  let total = 0;
  for (let column = 0, n = across.length, k = row * n; column < n; column++, k++) {
    const square = values[k] * values[k];
    total += square;
    across[column] += square;
  }
  return total;
}

function addColumn(matrix: SparseMatrix, column: number, across: Float64Array): number {
  const { pointers, indices, values } = matrix;
  let total = 0;
  for (let k = pointers[column], end = pointers[column + 1]; k < end; k++) {
    const square = values[k] * values[k];
    total += square;
    across[indices[k]] += square;
  }
  return total;
}
