import { transposeDense } from '../matrix/dense.js';
import { toAnyMatrix, toHost, toHostDense } from '../matrix/input.js';
import { measure } from '../matrix/measure.js';
import { applyWeights } from '../fit/weights.js';
import type { Pair } from '../matrix/sides.js';
import { isOnDisk } from '../matrix/storage.js';
import type { DenseMatrix, DiskMatrix, MatrixInput } from '../matrix/types.js';
import { checkCount, names } from '../model/checks.js';
import { OPTION_CHECKS } from '../options/select.js';
import { resolveObjective } from '../objective/plan.js';
import { KNOWN, type Options } from '../options/table.js';
import { checkOptions, trueOrFalse, wholeNumber } from '../util/option-checks.js';
import { warnTo, type Listeners, type Warn } from '../util/warn.js';
import { alignDictionary } from './align.js';
import { assess, type Assessment } from './assess.js';
import { checkIntervals, shareIntervals, type Intervals } from './intervals.js';
import { readKnown, type KnownComponents } from './known.js';
import { bestMatches, type ReferenceMatch } from './reference.js';
import { componentSizes, sampleShares } from './shares.js';
import { topFeatures, type TopFeatures } from './top-features.js';

export interface ExplainOptions {
  /** How many top features to list for each component. Default 12. */
  top?: number;
  /** Components to compare with the learned ones. */
  reference?: KnownComponents;
  /** Gives each share a 95% interval, with the components held fixed. It assumes counts. */
  intervals?: boolean;
}

export interface Explanation extends Assessment {
  /** samples × rank: each component's share of each sample. A row sums to 1, or is all 0. */
  shares: DenseMatrix;
  /** Each component's share of the whole reconstruction. */
  sizes: number[];
  topFeatures: TopFeatures[];
  /** With a `reference`, each component's closest match in it. */
  matches?: ReferenceMatch[];
  intervals?: Intervals;
}

type Noise = Pick<Options, 'loss' | 'dispersion'>;

/** A component is dead if it has less than this share of every sample. */
const UNUSED = 1e-6;

export const EXPLAIN_CHECKS = { top: wholeNumber(1), reference: KNOWN, intervals: trueOrFalse };

/**
 * What the result of `factorize(V, …)` means, in the loss of that fit. NaN entries of V are missing.
 *
 * ```js
 * const result = await factorize(V, { rank: 5 });
 * const { shares, topFeatures, quality } = await explain(V, result, { featureNames });
 * ```
 */
export async function explain(
  V: MatrixInput | DiskMatrix,
  factors: Pair<MatrixInput> & Noise,
  options: ExplainOptions &
    Listeners &
    Noise & { weights?: MatrixInput; featureNames?: readonly string[] } = {},
): Promise<Explanation> {
  const { loss, dispersion, weights, onWarning, onDiagnostic } = OPTION_CHECKS;
  checkOptions(options, {
    ...EXPLAIN_CHECKS,
    featureNames: names,
    loss,
    dispersion,
    weights,
    onWarning,
    onDiagnostic,
  });
  const data = {
    V: await toAnyMatrix('V', V),
    weights: options.weights && (await toHost('weights', options.weights)),
  };
  const [W, H] = [await toHostDense('W', factors?.W), await toHostDense('H', factors?.H)];
  if (W.shape[1] !== H.shape[0] || `${W.shape[0]},${H.shape[1]}` !== data.V.shape.join()) {
    const [v, w, h] = [data.V, W, H].map(({ shape }) => shape.join('×'));
    throw new RangeError(`W is ${w} and H is ${h}, so they are no factors of V, which is ${v}.`);
  }
  if (!isOnDisk(data.V)) measure('V', applyWeights(data.V, data.weights, true).data);
  measure('W', W);
  measure('H', H);
  checkCount('featureNames', options.featureNames, W.shape[0], 'features');

  const warn = warnTo(options);
  const own = options.loss ?? factors.loss;
  const noise = {
    loss: own,
    dispersion: options.dispersion ?? (own === factors.loss ? factors.dispersion : undefined),
  };
  resolveObjective(noise);
  if (options.intervals) checkIntervals(data, noise);
  return {
    ...(await assess(data, { W, H }, { ...noise, onFallback: warn })),
    ...describeFactors({ W, H }, options),
    matches: await matchReference(W, options, warn),
    ...(options.intervals && {
      intervals: await shareIntervals(data, { W, H }, { ...noise, warn }),
    }),
  };
}

/** The part of an explanation that needs no data. W may have only some of the `dictionary`'s features. */
export function describeFactors(
  factors: Pair<DenseMatrix>,
  { top, featureNames }: { top?: number; featureNames?: readonly string[] },
  dictionary = factors.W,
): Pick<Explanation, 'shares' | 'sizes' | 'topFeatures'> {
  const shares = sampleShares(factors);
  const [rank, samples] = shares.shape;
  // Judged sample by sample, as one huge sample would dwarf the sizes of the others' components.
  const deadComponents = [...Array(rank).keys()].filter((r) =>
    shares.values.subarray(r * samples, (r + 1) * samples).every((share) => share < UNUSED),
  );
  return {
    shares: transposeDense(shares),
    sizes: componentSizes(factors),
    topFeatures: topFeatures(dictionary, { count: top, featureNames, deadComponents }),
  };
}

type Named = ExplainOptions & { featureNames?: readonly string[] };

export const matchReference = async (W: DenseMatrix, options: Named, warn: Warn) =>
  (await matcherFor(W.shape[0], options, warn))?.(W);

/** Reads any reference, and gives what matches components of so many features to it. */
export async function matcherFor(count: number, { reference, featureNames }: Named, warn: Warn) {
  if (!reference) return undefined;
  const known = await readKnown('reference', reference);
  const own = { source: 'the fit', count, names: featureNames };
  const aligned = alignDictionary(known, own, { absent: 'skip', warn });
  return (W: DenseMatrix) => bestMatches(W, aligned.W, known.componentNames);
}
