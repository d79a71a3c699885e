import * as tf from '@tensorflow/tfjs';
import type { ParsedMatrix } from '../io/types.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { readHostMatrix, type ReadOptions } from './read-host-matrix.js';

export { readHostMatrix, type ReadOptions };

export type ReadResult = ParsedMatrix<tf.Tensor2D | SparseMatrix>;

/**
 * Reads a file in any format of docs/files.md, gzipped or not, or a 10x folder.
 * Sparse formats give a SparseMatrix; dense ones a float32 tensor, which the caller disposes.
 *
 * ```js
 * const { matrix, rowNames } = await readMatrix('counts.mtx.gz', { rowNamesFile: 'words.txt' });
 * ```
 */
export async function readMatrix(path: string | URL, options?: ReadOptions): Promise<ReadResult> {
  const { matrix, ...rest } = await readHostMatrix(path, options);
  if (matrix instanceof SparseMatrix) return { matrix, ...rest };
  await tf.ready();
  return { matrix: tf.tensor2d(matrix.values, [...matrix.shape], 'float32'), ...rest };
}
