import type { Recipe } from '../features/recipe.js';
import type { DenseMatrix } from '../matrix/dense.js';

/** What is left out before a fit, in this order. */
export interface Filter {
  /** Keeps the samples whose sum, over all features, is at least this. */
  minTotal?: number;
  /** Keeps the features that are above 0 in at least this many samples. */
  minSamples?: number;
  /** Keeps this many features: those whose shares differ most between samples. */
  mostVariable?: number;
}

/** The options of a fit that are worth keeping, as `factorize` and `NMF` name them. */
export interface SavedOptions {
  /** Absent for KL. */
  loss?: 'kl' | 'frobenius' | 'itakura-saito' | number;
  solver?: 'coupled' | 'dna' | 'mu';
  init?: 'random' | 'nndsvd';
  seed?: number;
  restarts?: number;
  maxIterations?: number;
  tolerance?: number;
  /** The penalty on the dictionary. */
  l1W?: number;
  /** The penalty on the codes, which also applies to new samples. */
  l1H?: number;
  /** As `l1W` and `l1H`, on half the sum of squares. Absent for 0. */
  l2W?: number;
  l2H?: number;
  epsilon?: number;
  alpha?: number;
  missing?: 'nan';
  /** The components of the dictionary that fitting leaves alone. */
  fixedComponents?: readonly number[];
  transformIterations?: number;
  transformTolerance?: number;
  /** The features that it left out are rows of zeros in the dictionary. */
  filter?: Filter;
  /** Codes use only the components that lower a sample's cost by this much; `true` for a default. */
  prune?: boolean | number;
}

/** Named values and matrices from which an unfinished or streaming fit goes on. */
export interface SavedState {
  kind: string;
  values: Record<string, number>;
  matrices: Record<string, DenseMatrix>;
  /** The costs of a run in progress, which need not be the best run so far. */
  history?: readonly number[];
}

/** A model in host memory. */
export interface SavedModel {
  /** features × rank: the W of `factorize`. */
  dictionary: DenseMatrix;
  featureNames?: readonly string[];
  componentNames?: readonly string[];
  /** How raw data becomes the dictionary's features. */
  recipe?: Recipe;
  /** Other keys, such as callbacks, a given start or `rank`, are not saved. */
  options: SavedOptions;
  /** The cost after each iteration. */
  history: readonly number[];
  stopReason?: 'converged' | 'maxIterations' | 'aborted';
  /** Anything else that JSON can hold. */
  metadata?: Record<string, unknown>;
  state?: SavedState;
}
