import type { Recipe } from '../features/recipe.js';
import type { DenseMatrix } from '../matrix/types.js';
import type { NamesWith } from '../options/select.js';
import type { Options } from '../options/table.js';

/** The options of a fit that are worth keeping, as `factorize` and `NMF` name them. */
export type SavedOptions = Pick<Options, NamesWith<{ saved: number }>>;

/** Named values and matrices from which an unfinished or streaming fit goes on. */
export interface SavedState {
  kind: string;
  values: Record<string, number>;
  matrices: Record<string, DenseMatrix>;
  /** The costs of a run in progress, which need not be the best run so far. */
  history?: readonly number[];
}

/** What data is divided by before it meets the dictionary. Each matrix has a row for each feature. */
export interface Preparation {
  /** One column. */
  scales?: DenseMatrix;
  /** A column for each of `batchNames`. */
  batchFactors?: DenseMatrix;
  batchNames?: readonly string[];
  /** A column for each kind of sample: its totals, corrected. A new batch is matched to them. */
  batchClusters?: DenseMatrix;
  /** The annotation in which the command line found the batches. */
  batchColumn?: string;
}

/** A model in host memory. */
export interface SavedModel {
  /** features × rank: the W of `factorize`. */
  dictionary: DenseMatrix;
  featureNames?: readonly string[];
  componentNames?: readonly string[];
  /** How raw data becomes the dictionary's features. */
  recipe?: Recipe;
  preparation?: Preparation;
  /** For each component of a consensus, the share of the starts that found it. */
  stability?: readonly number[];
  /** Other keys, such as callbacks, a given start or `rank`, are not saved. */
  options: SavedOptions;
  /** The cost after each iteration. */
  history: readonly number[];
  stopReason?: 'converged' | 'maxIterations' | 'aborted';
  /** Anything else that JSON can hold. */
  metadata?: Record<string, unknown>;
  state?: SavedState;
}
