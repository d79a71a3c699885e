import type { Pair, Side } from '../matrix/sides.js';
import type { DenseMatrix } from '../matrix/types.js';
import { lossOf, type Loss, type LossFunction } from './losses/index.js';
import { PENALTY_OPTIONS, type PenaltyOption } from './penalties/index.js';
import { log } from './penalties/log.js';
import type { SharePenalty, Terms } from './penalties/types.js';

/** The options that say what a fit minimises. */
export type ObjectiveOptions = { loss?: Loss } & Partial<
  Record<PenaltyOption | 'logH' | 'dispersion', number>
>;

export interface Objective {
  loss: LossFunction;
  /** Those on a factor's entries whose weight is above 0. */
  penalties: ((typeof PENALTY_OPTIONS)[number] & { weight: number })[];
  onShares?: SharePenalty & { weight: number };
}

export function objectiveOf(options: ObjectiveOptions): Objective {
  const given = PENALTY_OPTIONS.filter(({ option }) => options[option]! > 0);
  const penalties = given.map((it) => ({ ...it, weight: options[it.option]! }));
  const onShares = options.logH ? { ...log, weight: options.logH } : undefined;
  return { loss: lossOf(options.loss, options.dispersion), penalties, onShares };
}

/** The penalties on `side`, or without one, on either. */
export const penaltiesOn = ({ penalties }: Objective, side?: Side) =>
  penalties.filter((penalty) => !side || penalty.side === side);

export const isPenalized = (objective: Objective, side?: Side): boolean =>
  penaltiesOn(objective, side).length > 0;

export const lacksDispersion = ({ loss }: Objective): boolean => Number.isNaN(loss.dispersion);

/** The options that give the loss, and those penalties. */
export const optionsOf = (objective: Objective, side?: Side): ObjectiveOptions => ({
  loss: objective.loss.name as Loss,
  ...(objective.loss.takesDispersion &&
    !lacksDispersion(objective) && { dispersion: objective.loss.dispersion }),
  ...(objective.onShares && side !== 'W' && { logH: objective.onShares.weight }),
  ...Object.fromEntries(penaltiesOn(objective, side).map((it) => [it.option, it.weight])),
});

/** The sum of those penalties' terms. */
export function termsOf(objective: Objective, side?: Side): Terms {
  const total = (term: keyof Terms) =>
    penaltiesOn(objective, side).reduce((sum, it) => sum + it.weight * it.terms[term], 0);
  return { linear: total('linear'), quadratic: total('quadratic') };
}

/** `cost`, plus the penalties on the entries of these factors. */
export const withPenalties = (cost: number, { penalties }: Objective, factors: Pair<DenseMatrix>) =>
  penalties.reduce(
    (total, { side, weight, value }) =>
      total + weight * factors[side].values.reduce((sum, x) => sum + value(x), 0),
    cost,
  );

/** Whether the gradient's positive part is a constant: KL, with no quadratic penalty. */
export const isPlainKl = (objective: Objective): boolean =>
  objective.loss.usesKlKernels && !termsOf(objective).quadratic;

/** Whether a sample's best code is proportional to the sample: its penalties grow as its loss does. */
export const hasProportionalCodes = ({ loss, penalties, onShares }: Objective): boolean =>
  !loss.scaled &&
  !onShares &&
  penalties.every(({ side, degree }) => side === 'W' || degree === loss.degree);
