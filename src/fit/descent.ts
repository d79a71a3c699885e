import * as tf from '@tensorflow/tfjs-core';
import { transposeDense } from '../matrix/dense.js';
import type { Engine, StepParams } from '../engines/engine.js';
import { storageOf } from '../matrix/storage.js';
import { isPenalized } from '../objective/objective.js';
import { pair, SIDES, type Pair } from '../matrix/sides.js';
import { scaleColumns, sum } from '../util/numbers.js';
import { exactCost } from './exact-cost.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { magnitudeOf, roundingOf } from './rounding.js';
import { balanceUnits, stepParams, freeSides } from './step-params.js';
import type { Factors } from './types.js';

/** Rounding of more than this share of the cost hides the gains that decide when to stop. */
const BLURRED = 1e-3;
/** The most multiply-adds that the host may spend on one cost. */
const HOST_WORK = 4e6;

/** The factors in host memory, as an engine holds them. */
export interface Snapshot {
  lines: Pair<Float32Array>;
  units: Pair<Float64Array>;
}

/** The factors in an engine, with what they mean in the user's units. */
export class Descent {
  params: StepParams;
  /** From the last `measure`: the user's cost, its rounding error and each component's sums. */
  cost = Infinity;
  noise = 0;
  sums!: Pair<ArrayLike<number>>;
  private squares?: Pair<ArrayLike<number>>;
  /** The rounding error of the engine's own cost. */
  engineNoise = 0;
  /** The size of the terms that make up the engine's cost. */
  readonly magnitude: number;
  /** Whether the cost is summed in float64. */
  isOnHost = false;

  constructor(
    private readonly engine: Engine,
    readonly problem: ScaledProblem,
    readonly settings: Settings,
    private units: Pair<Float64Array>,
  ) {
    this.params = stepParams(settings, problem, units);
    this.magnitude = magnitudeOf(problem);
  }

  get isBlurred(): boolean {
    return this.noise > BLURRED * this.cost;
  }

  /** One iteration. `measure` must come between two. */
  async step(): Promise<void> {
    const { settings, sums, squares } = this;
    if (
      settings.solver === 'coupled' &&
      SIDES.every((side) => isPenalized(settings.objective, side))
    ) {
      this.setUnits(balanceUnits(settings, this.units, { sums, squares }));
    }
    await this.stepBy(this.params);
  }

  async stepBy(params: StepParams): Promise<void> {
    for (const side of freeSides(this.settings)) await this.engine.step(side, params);
  }

  /** Large counts and nearly exact fits have a cost too small for float32, so it moves to the host. */
  async measure(): Promise<number> {
    const { problem, params, settings } = this;
    const { data, weights, costUnit, excess } = problem;
    const inUserUnits = (cost: number) => Math.max(costUnit * (cost - excess), 0);
    const { cost, sums, squares } = await this.engine.evaluate(params);
    this.sums = sums;
    this.squares = squares;
    this.cost = inUserUnits(cost);
    this.engineNoise = roundingOf(problem, this.magnitude, this.cost);
    if (!this.isOnHost) this.noise = this.engineNoise;
    const size = storageOf(data).entries + (weights?.matrix.values.length ?? 0) + sum(data.shape);
    this.isOnHost ||= this.isBlurred && size * settings.rank <= HOST_WORK;
    if (this.isOnHost && Number.isFinite(cost)) {
      const whole = { ...problem, data: await storageOf(data).inMemory() };
      this.cost = inUserUnits(exactCost(whole, (await this.save()).lines, params));
      this.noise = 1e-12 * this.magnitude * costUnit;
    }
    return this.cost;
  }

  async save(): Promise<Snapshot> {
    const lines = { W: await this.engine.read('W'), H: await this.engine.read('H') };
    return { lines, units: this.units };
  }

  async load({ lines, units }: Snapshot): Promise<void> {
    for (const side of SIDES) await this.engine.write(side, lines[side]);
    if (units !== this.units) this.setUnits(units);
  }

  /** Copies the engine's factors, or those of a snapshot. */
  factors(snapshot?: Snapshot): Factors {
    return tf.tidy(() =>
      pair((side) => {
        if (!snapshot) return this.engine.tensor(side, this.units[side]);
        const { rank } = this.settings;
        const values = scaleColumns(snapshot.lines[side].slice(), snapshot.units[side]);
        const lines = { shape: [values.length / rank, rank] as const, values };
        const matrix = side === 'W' ? lines : transposeDense(lines);
        return tf.tensor2d(matrix.values, [...matrix.shape]);
      }),
    );
  }

  private setUnits(units: Pair<Float64Array>): void {
    this.units = units;
    this.params = stepParams(this.settings, this.problem, units);
  }
}
