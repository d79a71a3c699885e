import { transposeDense } from '../matrix/dense.js';
import { toAnyMatrix, toHost, toHostDense } from '../matrix/input.js';
import { measure } from '../matrix/measure.js';
import { applyWeights } from '../fit/weights.js';
import type { Pair } from '../matrix/sides.js';
import { isOnDisk } from '../matrix/storage.js';
import type { DenseMatrix, DiskMatrix, MatrixInput } from '../matrix/types.js';
import { checkCount, names } from '../model/checks.js';
import { OPTION_CHECKS } from '../options/select.js';
import type { Loss } from '../objective/losses/index.js';
import { checkOptions, wholeNumber } from '../util/option-checks.js';
import { warnTo, type Listeners, type Warn } from '../util/warn.js';
import { alignDictionary } from './align.js';
import { assess, type Assessment } from './assess.js';
import { KNOWN, readKnown, type KnownComponents } from './known.js';
import { bestMatches, type ReferenceMatch } from './reference.js';
import { componentSizes, sampleShares } from './shares.js';
import { topFeatures, type TopFeatures } from './top-features.js';

export interface ExplainOptions {
  /** How many top features to list for each component. Default 12. */
  top?: number;
  /** Components to compare with the learned ones. */
  reference?: KnownComponents;
}

export interface Explanation extends Assessment {
  /** samples × rank: each component's share of each sample. A row sums to 1, or is all 0. */
  shares: DenseMatrix;
  /** Each component's share of the whole reconstruction. */
  sizes: number[];
  topFeatures: TopFeatures[];
  /** With a `reference`, each component's closest match in it. */
  matches?: ReferenceMatch[];
}

/** A component is dead if it has less than this share of every sample. */
const UNUSED = 1e-6;

export const EXPLAIN_CHECKS = { top: wholeNumber(1), reference: KNOWN };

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
  factors: Pair<MatrixInput> & { loss?: Loss },
  options: ExplainOptions &
    Listeners & { loss?: Loss; weights?: MatrixInput; featureNames?: readonly string[] } = {},
): Promise<Explanation> {
  const { loss, weights, onWarning, onDiagnostic } = OPTION_CHECKS;
  checkOptions(options, {
    ...EXPLAIN_CHECKS,
    featureNames: names,
    loss,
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
  return {
    ...(await assess(data, { W, H }, { loss: options.loss ?? factors.loss, onFallback: warn })),
    ...describeFactors({ W, H }, options),
    matches: await matchReference(W, options, warn),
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

export async function matchReference(
  W: DenseMatrix,
  { reference, featureNames }: ExplainOptions & { featureNames?: readonly string[] },
  warn: Warn,
): Promise<ReferenceMatch[] | undefined> {
  if (!reference) return undefined;
  const known = await readKnown('reference', reference);
  const own = { source: 'the fit', count: W.shape[0], names: featureNames };
  const aligned = alignDictionary(known, own, { absent: 'skip', warn });
  return bestMatches(W, aligned.W, known.componentNames);
}
