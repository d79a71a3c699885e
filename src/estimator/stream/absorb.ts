import { transposeDense } from '../../matrix/dense.js';
import { pair } from '../../matrix/sides.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { isPenalized, termsOf } from '../../objective/objective.js';
import type { Terms } from '../../objective/penalties/types.js';
import { scaled, unitScales } from '../dictionary.js';
import type { Fitted } from '../fitted.js';
import type { Settings } from '../options.js';
import type { Samples } from '../samples.js';
import { DENOMINATOR_RANGE } from './denominator.js';
import { heldComponents, isBlank, isSilent, refill } from './refill.js';
import { checkStart } from './small-start.js';
import { assumeDenominator, DOUBT, estimateFrom, merge, type Estimate } from './update.js';

/** What a dictionary of unknown origin is taken to have been learned from. */
const ASSUMED_SAMPLES = 1000;

/** Sample t weighs t to this power, since early samples were encoded with a poor dictionary. */
const RECENCY = 3;

/** Updates a model from one more batch of a stream whose length is not known. */
export async function absorb(fitted: Fitted, batch: Samples, settings: Settings): Promise<Fitted> {
  const { denominator, samples: before = ASSUMED_SAMPLES } = fitted;
  let { dictionary } = fitted;
  // Silence says nothing of the components, and must not make the model forget.
  if (isSilent(batch)) return { ...fitted, history: [0], stopReason: undefined };
  if (isBlank(dictionary, settings)) return refill(dictionary, batch, settings, 1);
  if (!denominator) checkStart(before, settings);

  const [, count] = batch.V.shape;
  const share = count / (before + count);
  // More data can pay for a component that less could not, so each doubling gives it a chance.
  const hasDoubled = Math.floor(Math.log2(before + count)) > Math.log2(before);
  if (hasDoubled && heldComponents(dictionary, settings).length < settings.rank) {
    const quiet = { ...settings, restarts: 1, onWarning() {}, onDiagnostic: undefined };
    ({ dictionary } = await refill(dictionary, batch, quiet, share));
  }
  const next = await estimateFrom(batch, dictionary, settings, share, DOUBT * share);
  const past = denominator
    ? { dictionary, denominator }
    : assumeDenominator(dictionary, next, before / count, settings.objective.loss);
  // With no record, the past has not been discounted yet.
  const keep = (1 - share) ** RECENCY / (denominator ? 1 : RECENCY + 1);
  const merged = merge(past, keep, next, settings.objective.loss);
  const scales =
    isPenalized(settings.objective, 'W') && isPenalized(settings.objective, 'H')
      ? balancingScales(dictionary, next.codes, share, settings)
      : unitScales(merged.dictionary, settings);
  return { ...rescaled(merged, scales), history: [next.cost], samples: before + count };
}

/**
 * A component costs least when its two sides' penalties balance, so it must grow with the root of the
 * number of samples, which updates alone are too slow for. One batch moves it part of the way.
 */
function balancingScales(
  dictionary: DenseMatrix,
  codes: DenseMatrix,
  share: number,
  { rank, objective, fixedComponents }: Settings,
): Float64Array {
  const weight = 1 - (1 - share) ** 2;
  const slopes = ({ values }: DenseMatrix, { linear, quadratic }: Terms) => {
    const totals = new Float64Array(rank);
    values.forEach((value, k) => (totals[k % rank] += value * (linear + quadratic * value)));
    return totals;
  };
  const { W, H } = pair((side) => termsOf(objective, side));
  const ofCodes = slopes(transposeDense(codes), H);
  const power = (W.quadratic ? 2 : 1) + (H.quadratic ? 2 : 1);
  return slopes(dictionary, W).map((slope, r) => {
    if (slope === 0 || fixedComponents.includes(r)) return 1;
    return (1 + weight * (ofCodes[r] / (share * slope) - 1)) ** (1 / power);
  });
}

/** The same estimate, with each component multiplied by its scale. */
export function rescaled({ dictionary, denominator }: Estimate, scales: Float64Array): Estimate {
  const inverses = scales.map((scale) => 1 / scale);
  const held = scaled(denominator, inverses);
  // That of a component which a penalty is killing would overflow.
  const values = held.values.map((value) => Math.min(value, DENOMINATOR_RANGE));
  return { dictionary: scaled(dictionary, scales), denominator: { ...held, values } };
}
