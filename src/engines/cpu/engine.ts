import * as tf from '@tensorflow/tfjs-core';
import { opposite, pair, type Side } from '../../matrix/sides.js';
import { dot, sum } from '../../util/numbers.js';
import type { Engine, Evaluation, StepParams } from '../engine.js';
import { openWorkspace, type AnyProblem } from './open.js';
import type { ThreadPool } from './thread-pool.js';
import { memoryExecutor, type Operation } from './executor.js';
import type { Workspace } from './workspace.js';

/** Runs the solvers as WebAssembly SIMD kernels, with the data and factors in their own memory. */
export class FusedEngine implements Engine {
  readonly kernels = 'fused';
  /** Whose line costs the last half-step found, and under which params. */
  private known?: { side: Side; params: StepParams };

  /** The constant that costs by the Gram matrix leave out. */
  private readonly zeroCost: number;

  static async open(
    problem: AnyProblem,
    rank: number,
    threads?: number,
    makeExecutor = memoryExecutor,
  ): Promise<FusedEngine> {
    const { space, pool } = await openWorkspace(problem, rank, threads);
    return new FusedEngine(problem, space, pool, makeExecutor(problem, space, pool));
  }

  private constructor(
    problem: AnyProblem,
    private readonly space: Workspace,
    private readonly pool: ThreadPool,
    private readonly process: (operation: Operation) => Promise<void>,
  ) {
    this.zeroCost = space.layout.gram ? sum(problem.halfSquares!.H) : 0;
  }

  get threads(): number {
    return this.pool.threads;
  }

  get instructions() {
    return this.pool.instructions;
  }

  async write(side: Side, values: Float32Array, scales?: Float64Array): Promise<void> {
    this.known = undefined;
    await this.pool.run(this.space.write(side, values, scales));
  }

  async read(side: Side): Promise<Float32Array> {
    return this.pool.runNow(this.space.read(side));
  }

  async project(side: Side): Promise<void> {
    this.known = undefined;
    await this.process({ side, action: 'project' });
    await this.pool.run(this.space.refresh(side));
  }

  async step(side: Side, params: StepParams): Promise<void> {
    const { space, pool } = this;
    this.known = undefined;
    space.constrain(params);
    if (params.solver === 'coupled' || space.layout.gram) {
      await pool.run(space.correlate(side));
    }
    await this.process({ side, action: params.solver });
    await pool.run(space.refresh(side));
    if (params.solver !== 'mu') this.known = { side, params };
  }

  async evaluate(params: StepParams): Promise<Evaluation> {
    const { space, pool, zeroCost } = this;
    if (this.known?.params !== params) {
      space.constrain(params);
      if (space.layout.gram) await pool.run(space.correlate('H'));
      await this.process({ side: 'H', action: 'cost' });
      this.known = { side: 'H', params };
    }
    const { side } = this.known;
    let cost = space.cost(side) + (params.byResiduals ? 0 : zeroCost);

    const { linear, quadratic } = params;
    const other = opposite(side);
    const sums = pair((each) => space.totals(each).slice());
    const squares = quadratic && pair((each) => pool.runNow(space.sum(each, true)));
    cost += dot(sums[other], linear[other]);
    if (squares) cost += dot(squares[other], quadratic[other]) / 2;
    return { cost, sums, squares };
  }

  tensor(side: Side, scales: Float64Array): tf.Tensor2D {
    const { lines } = this.space.layout.factors[side];
    const shape: [number, number] = side === 'W' ? [lines, scales.length] : [scales.length, lines];
    return tf.tensor2d(this.pool.runNow(this.space.read(side, scales, side === 'H')), shape);
  }

  dispose(): void {
    this.pool.release();
  }
}
