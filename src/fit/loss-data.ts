// What the losses other than KL ask of the data.
import { scan } from '../engines/cpu/scan.js';
import { weightFinder } from './weights.js';
import type { Weights } from '../engines/engine.js';
import type { AnyMatrix, ByAxis, HostMatrix } from '../matrix/types.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { plan, type Task } from '../objective/plan.js';
import type { LossFunction } from '../objective/losses/index.js';

/** Under Itakura–Saito, an entry under this share of the largest is zero to float32. */
const FAINTEST = 1e-24;

/** V in the form that the plan asks for. It throws if nothing serves V's storage. */
export function asPlanned<M extends AnyMatrix>(V: M, loss: LossFunction, task?: Task) {
  const { kind } = storageOf(V);
  const { storage } = plan({ loss, penalties: [] }, { ...task, storage: kind, shape: V.shape });
  return storage === kind ? V : storageOf(V as HostMatrix).toDense('V');
}

/**
 * Throws at the first zero that counts, unless the loss allows zeros. `values` include the weights
 * if there is a `scale`, and an entry that is too faint at that scale is a zero too.
 */
export function checkZeros(
  name: string,
  { data, weights, scale }: { data: HostMatrix; weights?: HostMatrix; scale?: number },
  loss: LossFunction,
): void {
  if (loss.allowsZeros) return;
  const [{ values, shape }, counts] = [
    asPlanned(data, loss),
    weights && asPlanned(weights, loss).values,
  ];
  const k = values.findIndex((value, at) => {
    const weight = counts?.[at] ?? 1;
    return scale ? value * scale < FAINTEST * weight : value === 0 && weight > 0;
  });
  if (k < 0) return;
  const what = values[k] > 0 ? `an entry under ${FAINTEST} of its largest` : 'a zero';
  throw new RangeError(
    `${name} has ${what} at row ${Math.floor(k / shape[1])}, column ${k % shape[1]}, which the ` +
      'Itakura–Saito loss cannot fit. ' +
      "Use a loss above 0, such as 0.5 or 'kl', or give such entries a weight of 0, or change the " +
      'data: add a small floor, or write NaN for a zero that is missing.',
  );
}

/** Each line's Σ weight · value², from data that includes its weights. */
export function sumSquares(data: HostMatrix, weights?: Weights): ByAxis<Float64Array> {
  if (weights?.base !== 0) {
    const { rowSums, columnSums } = scan('V', data, true);
    return [rowSums, columnSums];
  }
  const [rows, columns] = data.shape.map((lines) => new Float64Array(lines));
  const weightAt = weightFinder(weights);
  forEachEntry(data, (weighted, row, column) => {
    const square = weighted && weighted ** 2 / weightAt(row, column);
    rows[row] += square;
    columns[column] += square;
  });
  return [rows, columns];
}
