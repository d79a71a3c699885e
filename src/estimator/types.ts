import type * as tf from '@tensorflow/tfjs-core';
import type { Absent } from '../analysis/align.js';
import type { KnownComponents } from '../analysis/known.js';
import type { Recipe } from '../features/recipe.js';
import type { MatrixInput } from '../matrix/types.js';
import type { OptionsIn } from '../options/select.js';
import type { BatchLabels } from './prepare/batches.js';

export interface NMFOptions extends Omit<OptionsIn<'estimator'>, 'init'> {
  /** Default `'random'`. `components` gives the first components as rows; the rest start random. */
  init?: 'random' | 'nndsvd' | KnownComponents;
  /** The components of `init` that keep their values: `true` for all, or their indices. */
  fixed?: boolean | readonly number[];
  /** The names of the columns of the data to fit. Kept with the model. */
  featureNames?: readonly string[];
  componentNames?: readonly string[];
  /** How raw data became the features, from `tfjs-nmf/features`. Kept with the model. */
  recipe?: Recipe;
}

/** Options whose `rank` may be `'auto'`, for `fit` to find it. The preset 'signatures' needs none. */
export type WithAutoRank<O> = Omit<O, 'rank'> & { rank?: number | 'auto' };

/** A result has the leading dimensions of a tensor that was given, and is otherwise a matrix. */
export type ShapedLike<X> = X extends tf.Tensor1D | tf.Tensor3D | tf.Tensor4D | tf.Tensor5D
  ? X
  : tf.Tensor2D;

/** The options that may be set anew when a model is opened. */
export type LoadOptions = OptionsIn<'load'>;

export interface TransformOptions {
  /** The weight of each entry in the cost, shaped as X. */
  weights?: MatrixInput;
  /**
   * Each sample's batch. `fit` learns a factor for each feature in each batch, and divides by it.
   * Later calls use those, and learn new ones for a batch that the model has not seen.
   */
  batch?: BatchLabels;
  /** The names of X's columns, which are then matched to the model's in any order. */
  featureNames?: readonly string[];
  /** The model's features that X lacks: stop (the default), leave them out, or read them as 0. */
  absent?: Absent;
  /** Makes the call reject with the signal's reason. */
  signal?: AbortSignal;
}

/** Where a fit keeps its progress. In Node, `checkpointFile` makes one. */
export interface Checkpoint {
  /** The bytes that were last saved, if any. */
  load(): Promise<Uint8Array | ArrayBuffer | null | undefined>;
  save(bytes: Uint8Array<ArrayBuffer>): Promise<unknown>;
  /** The least time between saves. Default 30. */
  seconds?: number;
  /** What errors call it. */
  name?: string;
}

interface RunOptions {
  /** Starts from the current components, if there are any. */
  warmStart?: boolean;
  /** Saves progress, and resumes from what was saved before. */
  checkpoint?: Checkpoint;
  /** Ends the fit early, keeping what it has learned. */
  signal?: AbortSignal;
}

export interface FitOptions extends RunOptions, Pick<TransformOptions, 'weights' | 'batch'> {
  /** Called after each iteration. The fit waits for a returned promise. */
  onIteration?: (progress: { iteration: number; cost: number; restart: number }) => unknown;
}

export interface FitDatasetOptions extends RunOptions {
  /** The passes that update the components. Default 5, or 1 for data that can be read once. */
  epochs?: number;
  /** The most matrix entries that are held for the start. Default 2²¹. */
  bufferSize?: number;
  /** Called after each epoch. The fit waits for a returned promise. */
  onEpoch?: (progress: { epoch: number; cost: number }) => unknown;
}

type Rows = MatrixInput | ArrayLike<number>;

/** One sample or several. Other keys beside `xs`, such as labels, are passed over. */
export type Batch = Rows | { xs: Rows; weights?: Rows };

type Batches = Iterable<Batch> | AsyncIterable<Batch>;

/** What is used of a `tf.data.Dataset`, whose package the core entry does without. */
export interface Dataset {
  readonly size: number;
  iterator(): Promise<{ next(): Promise<IteratorResult<unknown>> }>;
}

/** A function is called once for each pass over the data. */
export type BatchSource = Dataset | Batches | (() => Batches | Promise<Batches>);

export interface Score {
  /** The model's loss between X and its reconstruction, without penalties. */
  cost: number;
  /** 1 − cost / the cost of the best rank-1 model of X. NaN if that model is exact. */
  devianceExplained: number;
  /** The share of X's sum in features that no component has. Both figures leave them out. */
  unseen: number;
}
