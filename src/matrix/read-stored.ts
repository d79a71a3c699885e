import { columnOf } from './column.js';
import type { HostMatrix } from './input.js';
import { SparseMatrix } from './sparse.js';
import { columnRuns, isStored, readBlock, type AnyMatrix, type StoredMatrix } from './stored.js';

/** The matrix in memory. It must be small. */
export async function readWhole(matrix: AnyMatrix): Promise<HostMatrix> {
  if (!isStored(matrix)) return matrix;
  const pointers = new Int32Array(matrix.shape[1] + 1);
  const [indices, values] = [new Int32Array(matrix.nnz), new Float32Array(matrix.nnz)];
  for await (const [run, first] of columnRuns<SparseMatrix>({ ...matrix, onPass: undefined })) {
    const offset = pointers[first];
    indices.set(run.indices, offset);
    values.set(run.values, offset);
    run.pointers.forEach((at, k) => (pointers[first + k] = offset + at));
  }
  const nnz = pointers.at(-1);
  return new SparseMatrix(
    matrix.shape,
    pointers,
    indices.subarray(0, nnz),
    values.subarray(0, nnz),
  );
}

/** Copies of some columns, with their zeros. */
export async function readColumns(matrix: StoredMatrix, columns: readonly number[]) {
  const found: Float32Array[] = [];
  for (const column of columns) {
    const index = matrix.blocks[1].findIndex(({ first, lines }) => column < first + lines);
    found.push(columnOf(await readBlock(matrix, 1, index), column - matrix.blocks[1][index].first));
  }
  return found;
}
