import { pair } from '../matrix/sides.js';
import { storageOf } from '../matrix/storage.js';
import { createRandom } from '../util/random.js';
import type { Descent, Snapshot } from './descent.js';
import { DEFAULTS } from './options.js';
import { drawAtRandom, splitBusiest, type Reseed } from './reseed.js';
import { freeSides } from './step-params.js';
import { hasConverged, hasSettled, patienceFor } from './stopping.js';
import { freeWasted, isFree } from './wasted.js';

/** The iterations in which new starts for wasted components must beat the fit that they left. */
const TRIAL_ITERATIONS = 40;
/** `mu` and `dna` have not converged while so many coupled iterations gain this share. */
const PROBE = { iterations: 10, gain: 0.02 };

/** Follows a descent: decides when it has converged, and tries to put wasted components to use. */
export class ConvergenceMonitor {
  /** During a trial, the fit to beat. It is the one that the user sees. */
  kept?: Snapshot & { cost: number; costs: number[] };
  /** The costs since the factors last jumped. */
  private costs: number[] = [];
  private hasStalled = false;
  /** The ways to start wasted components anew that have not failed yet. */
  private readonly remedies: Reseed[];
  /** A cost that a probe has shown to be within reach. */
  private bar = Infinity;
  private readonly tolerance: number;
  private readonly patience: number;
  private readonly random: () => number;

  constructor(private readonly descent: Descent) {
    const { settings, problem } = descent;
    const { rank, solver, tolerance, fixed, seed } = settings;
    this.tolerance = tolerance || DEFAULTS.tolerance;
    // With one factor fixed the cost is convex, and has no saddles.
    const isConvex = freeSides(settings).length < 2;
    this.patience = isConvex ? 0 : patienceFor(problem.data.shape, rank, this.tolerance);
    // A run of `mu` or `dna` for a set number of iterations is the paper's and no more.
    const mayTry = tolerance > 0 || solver === 'coupled';
    const hasFree = rank > 1 && fixed.W.some((_, r) => isFree(descent.params, r));
    this.remedies = mayTry && hasFree && problem.dataSum > 0 ? [splitBusiest, drawAtRandom] : [];
    this.random = createRandom(~seed);
  }

  /** Takes note of the descent's last cost, and gives that of the best fit so far. */
  async note(): Promise<number> {
    const { descent, kept, costs, tolerance } = this;
    const { cost, noise } = descent;
    costs.push(cost);
    if (!kept) return cost;
    if (cost < kept.cost * (1 - tolerance) - noise) {
      this.kept = undefined;
      return cost;
    }
    const isLost = costs.length >= TRIAL_ITERATIONS || hasConverged(costs, tolerance, noise);
    if (isLost || !Number.isFinite(cost)) await this.endTrial();
    return kept.cost;
  }

  /** Whether the fit is over. If not, the factors may have been changed for a trial. */
  async hasFinished(isLast: boolean): Promise<boolean> {
    const { descent, costs, tolerance } = this;
    const { cost, noise, settings } = descent;
    if (this.kept || cost > this.bar) return false;
    if (isLast && settings.tolerance > 0 && this.isNearlyExact()) return true;
    const isStalled = hasConverged(costs, tolerance, noise);
    const isFirstStall = isStalled && !this.hasStalled;
    this.hasStalled ||= isStalled;
    if (!this.hasStalled) return false;

    const isExact = cost <= noise;
    // Where rounding hides the gains of a few iterations, those of many still show.
    const patience = Math.max(this.patience, descent.isBlurred ? Math.ceil(costs.length / 3) : 0);
    const isSettled = hasSettled(costs, patience, tolerance, noise);
    const mayStop = settings.tolerance > 0 && (isSettled || (isStalled && (isLast || isExact)));
    const mayLook = this.remedies.length > 0 && !isExact && !isLast && (isFirstStall || mayStop);
    if (mayLook && (await this.beginTrial())) return false;
    return mayStop && (isExact || settings.solver === 'coupled' || (await this.passesProbe()));
  }

  /** Goes back to the fit that a trial has not beaten. */
  async endTrial(): Promise<void> {
    if (!this.kept) return;
    await this.descent.load(this.kept);
    await this.descent.measure();
    this.costs = this.kept.costs;
    this.kept = undefined;
    // The next remedy is tried at once.
    this.hasStalled = false;
    this.remedies.shift();
  }

  /**
   * A fit of an exact product gains a share of its vanishing cost for ever. It is no failure to
   * end one that float32 cannot see improve, and that is far closer than counts could be fitted.
   */
  private isNearlyExact(): boolean {
    const { cost, engineNoise } = this.descent;
    return cost < this.negligible && hasConverged(this.costs, this.tolerance, engineNoise);
  }

  /** Whether rounding may have hidden gains from a cost that is large enough to matter. */
  get isInDoubt(): boolean {
    const { cost, noise, isBlurred, isOnHost, settings } = this.descent;
    if (!isBlurred || cost + noise <= this.negligible || freeSides(settings).length < 2)
      return false;
    // The host's costs are good enough to show that a fit has come to rest.
    return !isOnHost || !hasSettled(this.costs, 6, this.tolerance, 0);
  }

  private get negligible(): number {
    const { problem, magnitude } = this.descent;
    const underCounts = problem.loss.isPoisson ? 0.01 * storageOf(problem.data).entries : Infinity;
    return Math.min(1e-6 * magnitude * problem.costUnit, underCounts);
  }

  private async beginTrial(): Promise<boolean> {
    const { descent } = this;
    const snapshot = await descent.save();
    const { problem, params } = descent;
    const lines = pair((side) => snapshot.lines[side].slice());
    const wasted = freeWasted(lines, problem, params);
    if (wasted.length === 0) return false;
    this.remedies[0](lines, wasted, problem, params, this.random);
    this.kept = { ...snapshot, cost: descent.cost, costs: this.costs };
    this.costs = [];
    this.hasStalled = false;
    await descent.load({ ...snapshot, lines });
    await descent.measure();
    return true;
  }

  /**
   * The paper's solvers multiply, so an entry near zero may grow unseen for hundreds of
   * iterations. The coupled solver adds, and shows at once what is left. Its steps are undone.
   */
  private async passesProbe(): Promise<boolean> {
    const { descent } = this;
    const { cost } = descent;
    const snapshot = await descent.save();
    const params = { ...descent.params, solver: 'coupled' as const };
    for (let i = 0; i < PROBE.iterations; i++) await descent.stepBy(params);
    const slack = PROBE.gain * Math.max(this.tolerance / DEFAULTS.tolerance, 1);
    this.bar = (await descent.measure()) * (1 + slack) + descent.noise;
    await descent.load(snapshot);
    await descent.measure();
    this.hasStalled = !(cost > this.bar);
    return this.hasStalled;
  }
}
