import * as tf from '@tensorflow/tfjs-core';
import type { Engine, StepParams } from '../engines/engine.js';
import { factorTensor } from '../engines/factor-tensor.js';
import { isPenalized } from '../objective/objective.js';
import { pair, SIDES, type Pair } from '../matrix/sides.js';
import { REACH, turnsOf } from '../solvers/conditioning.js';
import { exactCost } from './exact-cost.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import {
  closeShareOf,
  leastRoundingOf,
  magnitudeOf,
  negligibleOf,
  roundingOf,
} from './rounding.js';
import { balanceUnits, stepParams, freeSides } from './step-params.js';
import { Tangent } from './tangent.js';
import type { Factors } from './types.js';

/** Rounding of more than this share of the cost hides the gains that decide when to stop. */
const BLURRED = 1e-3;

/** With more steps, an iteration on CUDA would take over 600 ops. */
const TURNS = turnsOf(13);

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
  /** The user's cost of an exact fit, for all practical ends. */
  readonly negligible: number;
  private readonly magnitude: number;
  /** Whether the solver takes the more exact way. See `stepParams`. */
  private isClose: boolean;
  /** Whether the cost is summed in float64. */
  private isOnHost = false;
  private turn = 0;
  private readonly tangent?: Tangent;

  constructor(
    private readonly engine: Engine,
    readonly problem: ScaledProblem,
    readonly settings: Settings,
    private units: Pair<Float64Array>,
  ) {
    this.isClose = problem.conditions.some((condition) => condition > REACH.plain);
    this.params = stepParams(settings, problem, units, this.isClose, engine);
    const { onShares } = settings.objective;
    this.tangent = onShares && new Tangent(engine, problem, onShares);
    this.magnitude = magnitudeOf(problem);
    this.negligible = negligibleOf(problem, this.magnitude) * problem.costUnit;
  }

  /** One iteration, with `strength` times any penalty on shares. `measure` must come between two. */
  async step(solver = this.settings.solver, strength = 1): Promise<void> {
    const { settings, sums, squares, tangent } = this;
    if (
      settings.solver === 'coupled' &&
      SIDES.every((side) => isPenalized(settings.objective, side))
    ) {
      this.setUnits(balanceUnits(settings, this.units, { sums, squares }));
    }
    const sides = freeSides(settings);
    if (this.isClose && sides.length === 1 && solver === 'coupled') {
      this.params = { ...this.params, ...TURNS[this.turn++ % TURNS.length] };
    }
    const params = solver === settings.solver ? this.params : { ...this.params, solver };
    for (const side of sides) {
      await (tangent?.step(side, params, sums.W, strength) ?? this.engine.step(side, params));
    }
  }

  /** As the cost falls against the data, it comes from the residuals, or else from the host. */
  async measure(): Promise<number> {
    const { engine, problem, params, magnitude, tangent } = this;
    const { costUnit, excess, loss } = problem;
    const { cost: found, sums, squares } = await engine.evaluate(tangent?.last?.params ?? params);
    const [penalty, bound] = (await tangent?.measure(sums)) ?? [0, 0];
    let cost = Math.max(found - excess - bound, 0);
    if (!this.isClose && cost < closeShareOf(problem) * magnitude) {
      this.isClose = true;
      this.setUnits(this.units);
      return this.measure();
    }
    // In a browser, the graph's logarithm has few digits near 1.
    const isExact = params.byResiduals && (engine.kernels === 'fused' || loss.usesGram);
    let noise = roundingOf(problem, magnitude, cost, isExact);
    this.isOnHost ||= noise > BLURRED * cost && noise > 2 * leastRoundingOf(magnitude);
    if (this.isOnHost && Number.isFinite(cost)) {
      cost = Math.max((await exactCost(problem, (await this.save()).lines, params)) - excess, 0);
      noise = leastRoundingOf(magnitude);
    }
    [this.sums, this.squares, this.noise] = [sums, squares, noise * costUnit];
    return (this.cost = (cost + penalty) * costUnit);
  }

  /** Whether rounding may hide gains from a cost that matters, given the `last` few. */
  isAmidRounding(last: number[]): boolean {
    const { cost, noise, negligible, problem, params } = this;
    // But for rounding, no iteration raises the cost.
    const rises = last.slice(1).map((each, i) => each - last[i]);
    // A Gram matrix in float32 does not show a part that has under 1e-7 of the data's squares.
    const isUnseen = problem.passes === 'gram' && !params.byResiduals && cost < 10 * negligible;
    return cost + noise > negligible && (isUnseen || Math.max(noise, ...rises) > BLURRED * cost);
  }

  async save(): Promise<Snapshot> {
    const lines = { W: await this.engine.read('W'), H: await this.engine.read('H') };
    return { lines, units: this.units };
  }

  async load({ lines, units }: Snapshot): Promise<void> {
    for (const side of SIDES) await this.engine.write(side, lines[side]);
    this.tangent?.forget();
    if (units !== this.units) this.setUnits(units);
  }

  /** Copies the engine's factors, or those of a snapshot. */
  factors(snapshot?: Snapshot): Factors {
    return tf.tidy(() =>
      pair((side) =>
        snapshot
          ? factorTensor(side, snapshot.lines[side], snapshot.units[side])
          : this.engine.tensor(side, this.units[side]),
      ),
    );
  }

  private setUnits(units: Pair<Float64Array>): void {
    this.units = units;
    this.tangent?.forget();
    this.params = stepParams(this.settings, this.problem, units, this.isClose, this.engine);
  }
}
