import { LIMITS } from '../matrix/limits.js';
import type { MatrixInput } from '../matrix/types.js';
import { LOSSES, lossOf, type Loss } from '../objective/losses/index.js';
import { PENALTY_OPTIONS, type PenaltyOption } from '../objective/penalties/index.js';
import * as is from '../util/option-checks.js';
import type { Listeners } from '../util/warn.js';

export type Solver = 'coupled' | 'dna' | 'mu';

export type Scale = 'none' | 'spread' | 'tfidf';

export type Preset = 'cells' | 'topics' | 'spectra' | 'signatures';

/** What is left out before a fit, in this order. */
export interface Filter {
  /** Keeps the samples whose sum, over all features, is at least this. */
  minTotal?: number;
  /** Keeps the features that are above 0 in at least this many samples. */
  minSamples?: number;
  /** Keeps this many features: those whose shares differ most between samples. */
  mostVariable?: number;
}

/** The options that several callers share. W holds the components, and H the codes. */
export interface Options extends Listeners, Partial<Record<PenaltyOption, number>> {
  /** The number of components. */
  rank: number;
  /**
   * `'kl'` (the default), `'frobenius'`, `'itakura-saito'`, `'negative-binomial'`, or the β of a
   * β-divergence, 0 to 2.
   */
  loss?: Loss;
  /** Under the negative binomial, a count of mean z has a variance of z + this · z². Default: estimated. */
  dispersion?: number;
  /** Default `'coupled'`. */
  solver?: Solver;
  /** Default `'random'`. */
  init?: 'random' | 'nndsvd';
  /** Seeds the start. Default 0, so fits repeat. */
  seed?: number;
  /**
   * Fits from this many starts, seeded `seed`, `seed + 1` and so on, and keeps the best.
   * `'auto'` races as many as the problem's size makes cheap. Default 1.
   */
  restarts?: number | 'auto';
  /** Default 500. */
  maxIterations?: number;
  /** Stop once the iterations gain less than this share of the cost each. Default 1e-4; 0 never stops. */
  tolerance?: number;
  /** Adds `l1W · ΣW` to the cost, where W is the components. */
  l1W?: number;
  /** Adds `l1H · ΣH` to the cost, where H is the codes. */
  l1H?: number;
  /** Adds `½ · l2W · ΣW²` to the cost. */
  l2W?: number;
  /** Adds `½ · l2H · ΣH²` to the cost. */
  l2H?: number;
  /** Adds `logH · Σ log(1 + 200 · share)`, over each component's share of each sample. 2 suits counts. */
  logH?: number;
  /** DNA: a step multiplies an entry by at least this. Default 0.01. */
  epsilon?: number;
  /** DNA: a step adds at most this many times an entry. Default 4. */
  alpha?: number;
  /** `'nan'` leaves NaN entries out of the cost; by default they are an error. */
  missing?: 'nan';
  /** The weight of each entry in the cost, shaped as the data. */
  weights?: MatrixInput;
  /** The components that fitting leaves alone. */
  fixedComponents?: readonly number[];
  /** The most iterations that `transform` takes. Default 200. */
  transformIterations?: number;
  /** As `tolerance`, for `transform`. Default 1e-6. */
  transformTolerance?: number;
  /** Leaves thin samples, and rare or steady features, out of `fit`. Kept with the model. */
  filter?: Filter;
  /**
   * Codes use only the components that a sample needs. A number is the least by which each must
   * lower the sample's cost. `true` suits counts, and `'cohort'` also asks less of a component that
   * many of the samples have.
   */
  prune?: boolean | number | 'cohort';
  /** Stands for the few options that suit a kind of data. Any that is given as well wins. */
  preset?: Preset;
  /**
   * Divides each feature by its `'spread'`, or weighs it by `'tfidf'`, for the fit and for all later
   * data. Components and codes stay in the data's own units. Default `'none'`.
   */
  scale?: Scale;
  /** Moves each component to the purest samples. It assumes that some hold little else. */
  pure?: boolean;
  /**
   * Fits from `restarts` starts, by default 10, and keeps the components on which they agree. With
   * `rank: 'auto'` on counts, those are the ones that the data needs and that half of the starts find.
   */
  consensus?: boolean;
  /** `'graph'` runs plain TF.js ops even where fused kernels exist. Default `'auto'`. */
  kernels?: 'auto' | 'graph';
  /** Threads for the fused CPU kernels. Default: one per core, fewer on small problems. */
  threads?: number;
  /** Ends the fit after the current iteration; the result is that iteration's. */
  signal?: AbortSignal;
}

/**
 * Who takes an option: `factorize`, `new NMF`, `NMF.fromBytes`, each fit of a survey, the command
 * `transform`, and `nmfCodes` with the layer. A `method` option goes to the half-step, and a
 * `prepare` option acts around the fits of an estimator or a survey.
 */
export type Scope =
  'factorize' | 'estimator' | 'load' | 'survey' | 'transform' | 'codes' | 'method' | 'prepare';

export interface Row {
  in: readonly Scope[];
  check: is.Check;
  default?: unknown;
  /** What the command line calls its value, and its help. The flag is the name in kebab case. */
  flag?: readonly [value: string, help: string];
  /**
   * The first version of the model file that has it. From 2 on, it is left out at its default, and
   * otherwise the file takes that version, since earlier readers would pass over it.
   */
  saved?: number;
  /** The part of a value that counts, where that is not all of it. */
  meaning?(value: never): unknown;
  /** A checkpoint with another value is of another fit. */
  decisive?: boolean;
}

const FIT = ['factorize', 'estimator'] as const;
const SOLVE = [...FIT, 'survey', 'transform'] as const;
const DNA = { in: [...FIT, 'transform', 'method'], saved: 1 } as const;
const PREPARE = ['estimator', 'prepare'] as const;
const LISTENER = { in: [...FIT, 'load'], check: is.callback } as const;

const PENALTY_SCOPES = { W: [...FIT, 'survey'], H: [...SOLVE, 'codes'] } as const;
const PENALTY_ROWS = Object.fromEntries(
  PENALTY_OPTIONS.map(({ option, side, describe, since }): [string, Row] => {
    const flag = ['penalty', `add this times ${describe(side)[0]} to the cost`] as const;
    const row = { check: is.nonNegative, default: 0, flag, saved: since, decisive: true };
    return [option, { ...row, in: PENALTY_SCOPES[side] }];
  }),
) as unknown as {
  [K in PenaltyOption]: { check: is.Check; default: 0; saved: number; flag: Row['flag'] } & {
    in: (typeof PENALTY_SCOPES)[K extends PenaltyOption<'W'> ? 'W' : 'H'];
  };
};

const [isLossName, lossNames] = is.oneOf(...Object.keys(LOSSES));

const [isCount, aCount] = is.wholeNumber(1);

export const KNOWN: is.Check = [
  (value) => is.isObject(value) && is.isObject(value.components),
  '{ components, featureNames, componentNames, use }',
];

const RANK = is.wholeNumber(1, LIMITS.rank);

/** For those who can find the rank themselves. */
export const RANK_OR_AUTO: is.Check = [
  (value) => value === 'auto' || RANK[0](value),
  RANK[1] + ", or 'auto'",
];

/** The rank at which such a search begins. */
export const FIRST_RANK = 12;

export const FILTER_CHECKS: Record<keyof Filter, is.Check> = {
  minTotal: is.nonNegative,
  minSamples: is.wholeNumber(0),
  mostVariable: is.wholeNumber(1),
};

// prettier-ignore
export const OPTIONS = {
  rank: { in: FIT, check: RANK },
  loss: {
    in: [...FIT, 'survey', 'codes'], default: 'kl', saved: 2, decisive: true,
    check: [
      (value) => (typeof value === 'number' ? value >= 0 && value <= 2 : isLossName(value)),
      `${lossNames.replaceAll(' or', ',')} or a number from 0 to 2`,
    ],
    flag: ['name', `what to minimise: ${Object.keys(LOSSES).join(', ')}, or a β from 0 to 2`],
    meaning: (loss: Loss) => lossOf(loss).name,
  },
  dispersion: {
    in: [...SOLVE, 'load'], saved: 3, decisive: true, check: is.nonNegative,
    flag: ['value', 'negative-binomial: the variance is mean + this × mean² (default: estimated)'],
  },
  solver: {
    in: [...SOLVE, 'codes', 'method'], default: 'coupled', saved: 1,
    check: is.oneOf('coupled', 'dna', 'mu'),
    flag: ['name', 'the update rule'],
  },
  init: {
    in: FIT, default: 'random', saved: 1,
    check: is.oneOf('random', 'nndsvd'),
    flag: ['name', 'how to start'],
  },
  seed: {
    in: [...FIT, 'survey'], default: 0, saved: 1, decisive: true,
    check: [Number.isSafeInteger, 'a whole number'],
    flag: ['integer', 'seeds the start'],
  },
  restarts: {
    in: FIT, default: 1, saved: 1,
    check: [(value) => value === 'auto' || isCount(value), `'auto' or ${aCount}`],
    flag: ['count', 'fit from this many starts and keep the best; auto races a few, if that is cheap'],
  },
  maxIterations: {
    in: SOLVE, default: 500, saved: 1,
    check: is.wholeNumber(0),
    flag: ['count', 'stop after this many iterations'],
  },
  tolerance: {
    in: SOLVE, default: 1e-4, saved: 1,
    check: is.nonNegative,
    flag: ['share', 'stop once an iteration gains less than this share of the cost; 0 never stops'],
  },
  ...PENALTY_ROWS,
  logH: {
    in: SOLVE, default: 0, saved: 3, decisive: true, check: is.nonNegative,
    flag: ['penalty', 'add this times log(1 + 200 × share) for each share, so that samples use few components'],
  },
  epsilon: {
    ...DNA, default: 0.01,
    check: is.numberWhere((value) => value > 0 && value < 1, 'a number between 0 and 1'),
    flag: ['factor', 'dna: a step multiplies an entry by at least this'],
  },
  alpha: {
    ...DNA, default: 4,
    check: is.numberWhere((value) => value > 0, 'a finite number above 0'),
    flag: ['factor', 'dna: a step adds at most this many times an entry'],
  },
  missing: { in: [...FIT, 'load', 'survey'], check: is.oneOf('nan'), saved: 1, decisive: true },
  weights: { in: ['factorize'], check: [is.isObject, 'a matrix'] },
  fixedComponents: {
    in: [], saved: 1, decisive: true,
    check: is.listOf(is.wholeNumber(0)[0], 'a list of components'),
  },
  transformIterations: { in: ['estimator', 'load'], check: is.wholeNumber(1), default: 200, saved: 1 },
  transformTolerance: { in: ['estimator', 'load'], check: is.nonNegative, default: 1e-6, saved: 1 },
  filter: {
    in: ['estimator'], saved: 2,
    check: [is.record[0], '{ minTotal, minSamples, mostVariable }'],
    // The features that were left out are rows of zeros, which any reader gets right.
    meaning: (filter?: Filter) => filter?.minTotal || undefined,
  },
  prune: {
    in: ['estimator', 'load'], saved: 2,
    check: [
      (value) => value === !!value || value === 'cohort' || (is.nonNegative[0](value) && value !== 0),
      "true, false, 'cohort' or a number above 0",
    ],
    meaning: (prune: unknown) => prune || undefined,
  },
  preset: { in: PREPARE, check: is.oneOf('cells', 'topics', 'spectra', 'signatures'), saved: 1 },
  scale: {
    in: PREPARE, default: 'none', saved: 3, decisive: true,
    check: is.oneOf('none', 'spread', 'tfidf'),
  },
  pure: { in: PREPARE, check: is.trueOrFalse, saved: 1 },
  consensus: { in: ['estimator'], check: is.trueOrFalse, saved: 1 },
  kernels: {
    in: [...FIT, 'load', 'transform', 'codes'], default: 'auto',
    check: is.oneOf('auto', 'graph'),
    flag: ['kind', 'fused where possible, or plain TF.js ops'],
  },
  threads: {
    in: [...FIT, 'load', 'transform'],
    check: is.wholeNumber(1, 256),
    flag: ['count', 'CPU threads (default: one per core, fewer on small data)'],
  },
  signal: { in: ['factorize'], check: is.abortSignal },
  onWarning: LISTENER,
  onDiagnostic: LISTENER,
} as const satisfies Record<keyof Options, Row>;
