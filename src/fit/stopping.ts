import { REACH } from '../solvers/conditioning.js';
import { DEFAULTS } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';

/** The fewest iterations that the rule looks back over. */
export const LEAST_PATIENCE = 6;
/** The most, which a problem gets up to `SMALL_WORK` multiply-adds in a pass. */
const MOST_PATIENCE = 60;
const SMALL_WORK = 1e6;

/**
 * The stopping rule: the last `patience` iterations together gained no more than six may at
 * `tolerance` each, and the gains are not growing, as they do on the way off a plateau. A cost
 * counts as `negligible` at least, or the fit of an exact product would never end.
 */
export function hasConverged(
  costs: readonly number[],
  patience: number,
  tolerance: number,
  negligible: number,
): boolean {
  const [first, middle, last] = [patience, patience >> 1, 0].map((back) => costs.at(-1 - back)!);
  const allowed = LEAST_PATIENCE * tolerance * Math.max(last, negligible);
  // Once a fit has begun, it can gain no more than its cost.
  if (last <= allowed) return costs.length > 1;
  return first - last <= allowed && middle - last <= first - middle + allowed / 100;
}

/**
 * How many iterations a fit can afford to look back over. On the way to a saddle the gains shrink
 * as they do near a minimum, and only waiting tells the two apart.
 */
export function patienceFor(
  { data, conditions }: Pick<ScaledProblem, 'data' | 'conditions'>,
  rank: number,
  tolerance: number,
): number {
  // Under a fixed factor there are no saddles, but a narrow valley takes several rounds of turns.
  if (conditions.length > 0)
    return LEAST_PATIENCE * (Math.max(...conditions) > REACH.bySums ? 4 : 1);
  const small = Math.min(SMALL_WORK / (data.shape[0] * data.shape[1] * rank), 1);
  const patience = MOST_PATIENCE * small * Math.min(DEFAULTS.tolerance / tolerance, 1);
  return Math.max(Math.floor(patience), LEAST_PATIENCE);
}
