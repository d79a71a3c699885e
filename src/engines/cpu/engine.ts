import * as tf from '@tensorflow/tfjs-core';
import { sum } from '../../util/numbers.js';
import {
  CLOSE_FIT,
  opposite,
  pair,
  type Engine,
  type Evaluation,
  type Rule,
  type Side,
} from '../engine.js';
import { openWorkspace, type AnyProblem } from './open.js';
import type { Team } from './team.js';
import { visitingMemory, type Visit } from './visits.js';
import type { Workspace } from './workspace.js';

/** Runs the solvers as WebAssembly SIMD kernels, with the data and factors in their own memory. */
export class FusedEngine implements Engine {
  readonly kernels = 'fused';
  /** Whose line costs the last half-step found, and under which rule. */
  private known?: { side: Side; rule: Rule };

  /** The constant that costs by the Gram matrix leave out. */
  private readonly energy: number;

  static async open(
    problem: AnyProblem,
    rank: number,
    threads?: number,
    visiting = visitingMemory,
  ): Promise<FusedEngine> {
    const { space, team } = await openWorkspace(problem, rank, threads);
    return new FusedEngine(problem, space, team, visiting(problem, space, team));
  }

  private constructor(
    { energies }: AnyProblem,
    private readonly space: Workspace,
    private readonly team: Team,
    private readonly visit: (visit: Visit) => Promise<void>,
  ) {
    this.energy = space.layout.gram ? sum(energies!.H) : 0;
  }

  get threads(): number {
    return this.team.threads;
  }

  get instructions() {
    return this.team.instructions;
  }

  write(side: Side, values: Float32Array): Promise<void> {
    return this.writeScaled(side, values);
  }

  async writeScaled(side: Side, values: Float32Array, scales?: Float64Array): Promise<void> {
    this.known = undefined;
    await this.team.run(this.space.write(side, values, scales));
  }

  async read(side: Side): Promise<Float32Array> {
    return this.team.runNow(this.space.read(side));
  }

  async project(side: Side): Promise<void> {
    this.known = undefined;
    await this.visit({ side, action: 'project' });
    await this.team.run(this.space.refresh(side));
  }

  async step(side: Side, rule: Rule): Promise<void> {
    const { space, team } = this;
    this.known = undefined;
    space.constrain(rule);
    if (rule.solver === 'coupled' || space.layout.gram) {
      await team.run(space.correlate(side, rule.relaxation));
    }
    await this.visit({ side, action: rule.solver, epsilon: rule.epsilon, alpha: rule.alpha });
    await team.run(space.refresh(side));
    if (rule.solver !== 'mu') this.known = { side, rule };
  }

  async evaluate(rule: Rule): Promise<Evaluation> {
    const { space, team, energy } = this;
    if (this.known?.rule !== rule) {
      space.constrain(rule);
      if (space.layout.gram) await team.run(space.correlate('H', 1));
      await this.visit({ side: 'H', action: 'cost' });
      this.known = { side: 'H', rule };
    }
    const { side } = this.known;
    let cost = space.cost(side) + energy;
    if (!space.layout.isSparse && energy > 0 && cost < CLOSE_FIT * energy) {
      await this.visit({ side, action: 'exactCost' });
      cost = space.cost(side);
      this.known = undefined;
    }

    const { penalties, ridges } = rule;
    const other = opposite(side);
    const sums = pair((each) => space.totals(each).slice());
    const squares = ridges && pair((each) => team.runNow(space.sum(each, true)));
    cost += sum(sums[other].map((total, r) => total * penalties[other][r]));
    if (squares) cost += sum(squares[other].map((total, r) => total * ridges[other][r])) / 2;
    return { cost, sums, squares };
  }

  tensor(side: Side, scales: Float64Array): tf.Tensor2D {
    const { lines } = this.space.layout.factors[side];
    const shape: [number, number] = side === 'W' ? [lines, scales.length] : [scales.length, lines];
    return tf.tensor2d(this.team.runNow(this.space.read(side, scales, side === 'H')), shape);
  }

  dispose(): void {
    this.team.release();
  }
}
