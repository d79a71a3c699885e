import type { Intervals } from '../../../analysis/intervals.js';
import type { SampleQuality } from '../../../analysis/quality.js';
import type { ReferenceMatch } from '../../../analysis/reference.js';
import type { TopFeatures } from '../../../analysis/top-features.js';
import type { Recipe } from '../../../features/recipe.js';
import type { StopReason } from '../../../fit/types.js';
import type { Annotations } from '../../../io/types.js';
import type { DenseMatrix, HostMatrix } from '../../../matrix/types.js';
import type { Loss } from '../../../objective/losses/index.js';

/** How a column of V or W folds into a picture. */
export interface ImageLayout {
  width: number;
  height: number;
  /** Whether the pixels run row by row, or column by column as in MATLAB and R. */
  order: 'rows' | 'columns';
  /** With 3, each pixel is red, green and blue. Default 1. */
  channels?: 1 | 3;
}

export interface FitReport {
  title: string;
  /** Only pictures need the data: all of it, or else its columns `exampleSamples`. */
  V?: HostMatrix;
  examples?: readonly Float32Array[];
  W: DenseMatrix;
  H: DenseMatrix;
  featureNames?: readonly string[];
  sampleNames?: readonly string[];
  componentNames: readonly string[];
  deadComponents: readonly number[];
  /** Each component's share of the sum of WH. */
  sizes: readonly number[];
  topFeatures: readonly TopFeatures[];
  /** samples × rank. */
  shares: DenseMatrix;
  quality?: SampleQuality;
  sampleAnnotations?: Annotations;
  /** The components that were given and kept as they were. */
  fixedComponents?: readonly number[];
  /** Each component's closest match in a reference. */
  matches?: readonly ReferenceMatch[];
  /** The share of the starts that found each component. */
  stability?: readonly number[];
  intervals?: Intervals;
  /** Default 'kl'. */
  loss?: Loss;
  history: readonly number[];
  stopReason: StopReason;
  /** NaN if the data has no deviance to explain. */
  devianceExplained: number;
  /** By default, that of the recipe's pictures. */
  image?: ImageLayout;
  /** How the samples fold into a scene. `pixels` has each one's place, if some are left out. */
  map?: ImageLayout & { pixels?: readonly number[] };
  /** The features are the bands of a spectrum, in order. */
  hasBands?: boolean;
  /** How raw data became V. */
  recipe?: Recipe;
  warnings: readonly string[];
  /** What a colleague needs to repeat the fit. */
  details: [term: string, value: string][];
}

export const sampleName = ({ sampleNames }: FitReport, sample: number): string =>
  sampleNames?.[sample] ?? `sample_${sample + 1}`;
