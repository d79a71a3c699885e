import type { Annotations } from '../io/types.js';
import type { DenseMatrix, HostMatrix } from '../matrix/types.js';
import type { Recipe } from './recipe.js';

/** Raw data as a matrix. */
export interface Features<R extends Recipe = Recipe, Matrix = HostMatrix> {
  /** features × samples, as `factorize` takes it. The estimator takes `transpose(matrix)`. */
  matrix: Matrix;
  /** Pass it in place of the options, and new data gets the same features. */
  recipe: R;
  featureNames?: string[];
  sampleNames?: string[];
  /** What else is known of each sample, such as the other columns of its table. */
  annotations?: Annotations;
  /** One line that says what was made, and what was left out or assumed on the way. */
  description: string;
}

/** A factor from `factorize`, which is a tensor, or from the worker. */
export type Factor = DenseMatrix | { shape: number[]; data(): Promise<ArrayLike<number>> };

/** A file that is read only when it is needed, so that a folder need not fit in memory. */
export interface Source {
  name: string;
  /** The media type, if a browser knows it. */
  type?: string;
  read(): Promise<Uint8Array>;
  /** At most this many bytes from the start. */
  peek(length: number): Promise<Uint8Array>;
}
