import { transposeDense } from '../../matrix/dense.js';
import type { Column } from '../../matrix/memory-storage.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { storageOf } from '../../matrix/storage.js';
import type { HostMatrix } from '../../matrix/types.js';
import type { Samples } from '../samples.js';

/** It owns its memory, so holding it does not hold its batch. */
export interface Sample {
  features: number;
  data: Column;
  weights?: Column;
}

export const sizeOf = ({ data, weights }: Sample): number =>
  data.values.length + (weights?.values.length ?? 0);

export function split({ V, weights }: Samples): Sample[] {
  const weightColumns = weights && columnsOf(weights);
  return columnsOf(V).map((data, t) => ({
    features: V.shape[0],
    data,
    weights: weightColumns?.[t],
  }));
}

export function join(list: Sample[]): Samples {
  const [{ features }] = list;
  const gather = (pick: (sample: Sample) => Column) => matrixOf(list.map(pick), features);
  const V = gather(({ data }) => data);
  if (!list.some(({ weights }) => weights)) return { V };
  const ones = { values: new Float32Array(features).fill(1) };
  return { V, weights: gather(({ weights }) => weights ?? ones) };
}

const columnsOf = (matrix: HostMatrix): Column[] =>
  storageOf(matrix)
    .columns()
    .map(({ values, indices }) => ({ values: values.slice(), indices: indices?.slice() }));

function matrixOf(columns: Column[], features: number): HostMatrix {
  const pointers = new Int32Array(columns.length + 1);
  columns.forEach((column, t) => (pointers[t + 1] = pointers[t] + column.values.length));
  const values = new Float32Array(pointers[columns.length]);
  columns.forEach((column, t) => values.set(column.values, pointers[t]));
  if (!columns.some((column) => column.indices)) {
    return transposeDense({ shape: [columns.length, features], values });
  }
  const every = new Int32Array(features).map((_, feature) => feature);
  const indices = new Int32Array(values.length);
  columns.forEach((column, t) => indices.set(column.indices ?? every, pointers[t]));
  return new SparseMatrix([features, columns.length], pointers, indices, values);
}
