import { pair } from '../matrix/sides.js';
import { createRandom } from '../util/random.js';
import type { Descent } from './descent.js';
import type { History } from './history.js';
import { DEFAULTS } from './options.js';
import { drawAtRandom, splitBusiest } from './reseed.js';
import { hasConverged, LEAST_PATIENCE, patienceFor } from './stopping.js';
import { freeWasted, isFree } from './wasted.js';

/** The iterations in which new starts for wasted components must beat the fit that they left. */
const TRIAL_ITERATIONS = 40;
/** `mu` and `dna` have not converged while so many coupled iterations gain this share. */
const PROBE = { iterations: 10, gain: 0.02 };

/** Takes a fit to the stopping rule, again after each revival of its wasted components. */
export async function converge(history: History): Promise<void> {
  const { descent } = history;
  const { settings, problem, params, negligible } = descent;
  const { rank, solver, seed } = settings;
  const tolerance = settings.tolerance || DEFAULTS.tolerance;
  const isConvex = problem.conditions.length > 0;
  // Without residuals, a code cannot tell which steps gain a small part of a negligible cost.
  const least = () => negligible / (isConvex && !descent.params.byResiduals ? 100 * tolerance : 1);
  const isAtRest = (patience: number) => hasConverged(history.costs, patience, tolerance, least());

  // A run of `mu` or `dna` for a set number of iterations is the paper's and no more.
  const mayRevive = rank > 1 && (settings.tolerance > 0 || solver === 'coupled');
  const hasFree = params.fixed.W.some((_, r) => isFree(params, r));
  const remedies = mayRevive && hasFree ? [splitBusiest, drawAtRandom] : [];
  const random = createRandom(~seed);

  /** Gives any wasted components a new start. A remedy that fails is undone, and not tried again. */
  async function revive(): Promise<boolean> {
    const { cost, noise, params } = descent;
    if (remedies.length === 0 || cost <= negligible) return false;
    const kept = await descent.save();
    const lines = pair((side) => kept.lines[side].slice());
    const wasted = freeWasted(lines, problem, params);
    if (wasted.length === 0) return false;
    remedies[0](lines, wasted, problem, params, random);
    const isLost = () => history.costs.length > TRIAL_ITERATIONS || isAtRest(LEAST_PATIENCE);
    const bar = cost * (1 - tolerance) - noise;
    if (!(await history.tryFrom({ ...kept, lines }, kept, bar, isLost))) remedies.shift();
    return true;
  }

  const longest = patienceFor(problem, rank, tolerance);
  // Waste shows at the first rest, and is not worth waiting on.
  for (const patience of new Set([LEAST_PATIENCE, longest])) {
    while ((await history.until(() => isAtRest(patience))) && (await revive()));
  }
  if (settings.tolerance === 0) await history.until(() => false);
  while (solver !== 'coupled' && !history.isCut && descent.cost > negligible) {
    const bar =
      (await probe(descent)) * (1 + PROBE.gain * Math.max(tolerance / DEFAULTS.tolerance, 1));
    if (descent.cost <= bar) return;
    await history.until(() => descent.cost <= bar && isAtRest(longest));
  }
}

/**
 * A cost that is within reach. The paper's solvers multiply, so an entry near zero may grow unseen
 * for hundreds of iterations. The coupled solver adds, and shows at once what is left.
 */
async function probe(descent: Descent): Promise<number> {
  const snapshot = await descent.save();
  for (let i = 0; i < PROBE.iterations; i++) await descent.step('coupled');
  const cost = await descent.measure();
  await descent.load(snapshot);
  await descent.measure();
  return (Number.isFinite(cost) ? cost : Infinity) + descent.noise;
}
