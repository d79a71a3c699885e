import { transposeDense } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import { checkEntries } from '../matrix/measure.js';
import type { DenseMatrix, MatrixInput } from '../matrix/types.js';
import { isPenalized } from '../objective/objective.js';
import { columnSums, scaleColumns } from '../util/numbers.js';
import type { Settings } from './options.js';

// A dictionary is features × rank, as W is. Users see its transpose, the components.

export async function readComponents(name: string, input: MatrixInput): Promise<DenseMatrix> {
  const components = await toHostDense(name, input);
  checkEntries(name, components);
  return transposeDense(components);
}

/** What brings each component's sum to 1, or 1 where a penalty or `fixed` sets its size. */
export function unitScales({ values }: DenseMatrix, settings: Settings): Float64Array {
  const { rank, fixedComponents } = settings;
  return columnSums(values, rank).map((total, r) =>
    total > 0 && !isPenalized(settings.objective) && !fixedComponents.includes(r) ? 1 / total : 1,
  );
}

export const scaled = ({ shape, values }: DenseMatrix, scales: ArrayLike<number>): DenseMatrix => ({
  shape,
  values: scaleColumns(values.slice(), scales),
});

export const normalized = (dictionary: DenseMatrix, settings: Settings): DenseMatrix =>
  scaled(dictionary, unitScales(dictionary, settings));
