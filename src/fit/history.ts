import type { Descent, Snapshot } from './descent.js';
import type { Factors } from './types.js';

export type OnIteration = (history: readonly number[], factors: () => Factors) => Promise<void>;

/** Runs a descent, and records each iteration within the limit. */
export class History {
  /** The cost of the best fit so far, after each iteration. */
  readonly best: number[] = [];
  /** The descent's own costs, since its factors last jumped. */
  costs: number[] = [];
  /** Whether the limit or an abort has cut a descent short. */
  isCut = false;
  /** During a trial, the fit that it left, which the user sees until the cost is under `bar`. */
  private kept?: Snapshot & { bar: number };

  constructor(
    readonly descent: Descent,
    private readonly onIteration: OnIteration,
  ) {}

  readonly factors = (): Factors => this.descent.factors(this.kept);

  /** Measures the factors as they stand. */
  async record(): Promise<void> {
    const cost = await this.descent.measure();
    this.costs.push(cost);
    if (this.kept && cost < this.kept.bar) this.kept = undefined;
    if (!this.kept && !Number.isFinite(cost)) {
      throw new RangeError(
        `The cost is ${cost} after ${this.best.length} iterations: the start or the penalties ` +
          'are too far from the scale of V for float32.',
      );
    }
    this.best.push(this.kept ? this.best.at(-1)! : cost);
  }

  /** Iterates until `isDone`, and says whether it got that far. */
  async until(isDone: () => boolean): Promise<boolean> {
    const { signal, maxIterations } = this.descent.settings;
    while (!this.isCut && !isDone()) {
      this.isCut = !!signal?.aborted || this.best.length > maxIterations;
      if (this.isCut) break;
      await this.descent.step();
      await this.record();
      await this.onIteration(this.best, this.factors);
    }
    return !this.isCut;
  }

  /**
   * Goes on from `trial` until its cost is under `bar`, and says whether it came to that. If it
   * `isLost` first, the fit returns to `kept`.
   */
  async tryFrom(trial: Snapshot, kept: Snapshot, bar: number, isLost: () => boolean) {
    const { descent, costs } = this;
    this.kept = { ...kept, bar };
    await descent.load(trial);
    this.costs = [await descent.measure()];
    await this.until(() => !this.kept || isLost());
    if (!this.kept) return true;
    await descent.load(kept);
    await descent.measure();
    [this.costs, this.kept] = [costs, undefined];
    return false;
  }
}
