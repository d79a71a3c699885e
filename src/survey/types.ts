import type { KnownComponents } from '../analysis/known.js';
import type { ReferenceMatch } from '../analysis/reference.js';
import type { BatchLabels } from '../estimator/prepare/batches.js';
import type { BatchFactors } from '../estimator/prepare/prepared.js';
import type { DenseMatrix } from '../matrix/types.js';
import type { OptionsIn } from '../options/select.js';
import type { Diagnostic, Listeners } from '../util/warn.js';

/** The options of `factorize` that a survey passes on to every fit. */
export type FitOptions = Omit<OptionsIn<'survey'>, 'seed'>;

export interface SurveyProgress {
  /** Fits that are finished, the reused ones included. */
  done: number;
  total: number;
  /** Fits that an earlier survey left in the queue's store. */
  reused: number;
}

export interface SurveyOptions extends FitOptions, OptionsIn<'prepare'>, Listeners {
  /** The ranks to compare, such as `[2, 3, 4, 5]`. */
  ranks: readonly number[];
  /** Fits of the whole matrix at each rank, seeded `seed`, `seed + 1` and so on. Default 10. */
  restarts?: number;
  /** Further fits at each rank, each with another share of the entries held out. Default 10. */
  folds?: number;
  /** Seeds the starts, the folds and the choice of samples for the consensus maps. Default 0. */
  seed?: number;
  /** Each sample's batch. Their factors are learned once, at the highest rank. */
  batch?: BatchLabels;
  /** Known components, to which those of each rank are matched. */
  reference?: KnownComponents;
  /** The names of V's rows, by which the reference's features are found. */
  featureNames?: readonly string[];
  /** Threads for each fit. It changes no result. */
  threads?: number;
  /** Ends the survey with the ranks that are finished; if none is, the promise rejects. */
  signal?: AbortSignal;
  /** Called after each fit. */
  onProgress?: (progress: SurveyProgress) => void;
}

export interface ConsensusMap {
  /** The columns of V in the map, in the order of their average-linkage tree. */
  samples: number[];
  /** For each pair of `samples`, the share of restarts that put both in one cluster. */
  matrix: DenseMatrix;
}

export interface RankSummary {
  rank: number;
  /**
   * Twice the loss per held-out entry (under KL, the Poisson deviance), with the worst entries,
   * samples and features capped: a trimmed mean of `foldDeviances`. Lower is better.
   */
  deviance: number;
  /** The standard error of its difference from the lowest deviance in the survey. */
  devianceError: number;
  foldDeviances: number[];
  /** How nearly the consensus map is a tree, up to 1. NaN if all samples share one cluster. */
  cophenetic: number;
  /** The mean of `componentStability`. */
  stability: number;
  /** Each component's silhouette over the restarts: 1 if all find it, 0 or less if it is noise. */
  componentStability: number[];
  /** With a `reference`, each component's closest match in it. */
  matches?: ReferenceMatch[];
  /** The consensus components, N × rank, largest first. Each column sums to 1. */
  W: DenseMatrix;
  /** How much of each sample each consensus component explains, rank × T, in the units of V. */
  H: DenseMatrix;
  /** For each sample, the component that leads it in most restarts; -1 if the sample is empty. */
  clusters: number[];
  /** For each sample, the share of restarts that agree with `clusters`. */
  agreement: number[];
  consensus: ConsensusMap;
  /** The final cost from each start. */
  restartCosts: number[];
  /** The seed with which `factorize` repeats the best restart. */
  bestSeed: number;
}

export interface Survey {
  /** One for each rank, ascending. */
  ranks: RankSummary[];
  recommended: RankSummary;
  /** Why that rank is recommended, in a few sentences. */
  reason: string;
  /** The columns and rows of V that stand out at the recommended rank, ascending. */
  outliers: { samples: number[]; features: number[] };
  batchFactors?: BatchFactors;
  /** That of the negative binomial, which is estimated once, at the highest rank. */
  dispersion?: number;
  /** The share of the entries that each fold held out. */
  heldOutShare: number;
  /** Whether `signal` ended the survey before every rank was finished. */
  aborted: boolean;
  warnings: string[];
  /** The same warnings, each with its code and details. */
  diagnostics: Diagnostic[];
}
