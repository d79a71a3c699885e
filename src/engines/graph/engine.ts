import * as tf from '@tensorflow/tfjs-core';
import { lineCount, opposite, pair, SIDES, type Pair, type Side } from '../../matrix/sides.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { scaleColumns } from '../../util/numbers.js';
import type { Engine, Evaluation, Problem, StepParams } from '../engine.js';
import { shareThread } from '../../util/yield.js';
import { densePasses, type DenseLoss } from './dense-passes.js';
import { UNGUARDED, type Guard } from '../device.js';
import { Constants } from '../../solvers/constant-tensors.js';
import { halfStep } from '../../solvers/half-step.js';
import type { Lines } from '../../solvers/local.js';
import { lineCosts } from '../../solvers/gradient.js';
import { sumLines, times, transpose } from '../../solvers/ops.js';
import type { Passes } from '../../solvers/passes.js';
import { sparsePasses } from './sparse-passes.js';

/**
 * The most numbers that one temporary of a pass holds. Each block costs the host the same ops
 * whatever its size, so a GPU gets large ones: 64 MB in a browser, and 256 MB on CUDA.
 */
export const BLOCK_SIZES = { cpu: 2 ** 22, web: 2 ** 24, cuda: 2 ** 26 };

type PassesFactory = (matrix: HostMatrix, side: Side, scale: number, loss?: DenseLoss) => Passes;

type Constraints = Pick<Lines, 'linear' | 'quadratic' | 'free'>;

export function graphPasses(rank: number, blockSize = BLOCK_SIZES.cpu): PassesFactory {
  return (matrix, side, scale, loss) =>
    matrix instanceof SparseMatrix
      ? sparsePasses(matrix, side, scale, rank, blockSize)
      : densePasses(matrix, side, scale, blockSize, loss);
}

/** Runs the solvers as TF.js ops on the current backend. Only `evaluate` and `read` read back. */
export class GraphEngine implements Engine {
  readonly kernels = 'graph';
  readonly threads = 1;
  private readonly data = {} as Pair<Omit<Lines, keyof Constraints>>;
  private readonly factors = {} as Pair<tf.Tensor2D>;
  /** The line costs that the last half-step found. */
  private known?: { side: Side; params: StepParams; costs: tf.Tensor2D };
  private constraints?: { params: StepParams; tensors: Pair<Constraints> };
  private readonly constants = new Constants();
  private readonly owned: { dispose(): void }[] = [this.constants];
  private rehearsed = false;

  constructor(
    private readonly problem: Problem,
    private readonly rank: number,
    createPasses = graphPasses(rank),
    private readonly guard: Guard = UNGUARDED,
  ) {
    const { data, scale, lineSums, weights, loss, passes, halfSquares } = problem;
    const entrywise =
      passes === 'kl' ? undefined : { loss, weights: weights?.matrix as DenseMatrix };
    const column = (values: Float64Array) =>
      own(tf.tensor2d(Float32Array.from(values), [values.length, 1]));
    const own = <T extends { dispose(): void }>(part: T) => (this.owned.push(part), part);
    try {
      for (const side of SIDES) {
        this.data[side] = {
          passes: own(createPasses(data, side, scale, entrywise)),
          lineSums: column(lineSums[side]),
          weights:
            weights && passes !== 'entrywise'
              ? { base: weights.base, passes: own(createPasses(weights.matrix, side, 1)) }
              : undefined,
          loss,
          halfSquares: passes === 'gram' ? column(halfSquares![side]) : undefined,
        };
      }
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  async write(side: Side, values: Float32Array, scales?: Float64Array): Promise<void> {
    const lines = lineCount(this.problem.data.shape, side);
    this.replace(side, tf.tensor2d(scaleColumns(values.slice(), scales), [lines, this.rank]));
  }

  async read(side: Side): Promise<Float32Array> {
    return new Float32Array(await this.guard.read(() => this.factors[side].data()));
  }

  async project(side: Side): Promise<void> {
    const other = this.factors[opposite(side)];
    this.replace(
      side,
      this.compute(() => this.data[side].passes.project(other)),
    );
  }

  async step(side: Side, params: StepParams): Promise<void> {
    const { factors } = this;
    const lines = this.lines(side, params);
    const { factor, costs } = this.compute(() =>
      halfStep(lines, factors[side], factors[opposite(side)], params),
    );
    this.replace(side, factor);
    this.known = costs && { side, params, costs };
    await shareThread();
  }

  async evaluate(params: StepParams): Promise<Evaluation> {
    const known = this.known?.params === params ? this.known : undefined;
    const side = known?.side ?? 'H';
    const other = opposite(side);
    const lines = this.lines(side, params);
    const { linear, quadratic } = this.lines(other, params);
    const { factors, rank } = this;
    this.rehearse();
    const values = await this.readBack(() => {
      const costs = known?.costs ?? lineCosts(lines, factors[side], factors[other]);
      const sums = pair((each) => sumLines(factors[each]));
      const cost = tf.add(sumLines(costs), tf.sum(tf.mul(sums[other], linear)));
      if (!params.quadratic) return tf.concat([cost, sums.W, sums.H]);
      const squares = pair((each) => sumLines(tf.square(factors[each])));
      const whole = quadratic
        ? tf.add(cost, times(tf.sum(tf.mul(squares[other], quadratic)), 0.5))
        : cost;
      return tf.concat([whole, sums.W, sums.H, squares.W, squares.H]);
    });
    const [cost] = values;
    const part = (k: number) => values.slice(1 + k * rank, 1 + (k + 1) * rank);
    const squares = params.quadratic && { W: part(2), H: part(3) };
    return { cost, sums: { W: part(0), H: part(1) }, squares };
  }

  tensor(side: Side, scales: Float64Array): tf.Tensor2D {
    return this.compute(() => {
      const scaled = tf.mul<tf.Tensor2D>(this.factors[side], Float32Array.from(scales));
      return side === 'W' ? scaled : transpose(scaled);
    });
  }

  dispose(): void {
    for (const part of this.owned.splice(0)) part.dispose();
    tf.dispose([this.factors, this.known?.costs, this.constraints?.tensors]);
  }

  private compute<T extends tf.TensorContainer>(work: () => T): T {
    return tf.tidy(() => this.guard.run(() => this.constants.run(work)));
  }

  private async readBack(work: () => tf.Tensor): Promise<Float32Array> {
    const tensor = this.compute(work);
    try {
      return await this.guard.read(() => tensor.data<'float32'>());
    } finally {
      tensor.dispose();
    }
  }

  /** No read follows the last `tensor`, so its shaders get one trial that a read does follow. */
  private rehearse(): void {
    if (this.rehearsed || this.guard === UNGUARDED) return;
    this.rehearsed = true;
    for (const side of SIDES) this.tensor(side, new Float64Array(this.rank)).dispose();
  }

  private replace(side: Side, factor: tf.Tensor2D): void {
    tf.dispose([this.factors[side], this.known?.costs]);
    this.factors[side] = factor;
    this.known = undefined;
  }

  private lines(side: Side, params: StepParams): Lines {
    if (this.constraints?.params.linear !== params.linear) {
      tf.dispose(this.constraints?.tensors);
      const tensors = pair((side) => ({
        linear: tf.tidy(() => {
          const shared = tf.tensor1d(params.linear[side]);
          const { entryTerms } = params;
          if (side === 'W' || !entryTerms) return shared;
          return tf.add(tf.tensor2d(entryTerms, this.factors.H.shape), shared);
        }),
        quadratic: params.quadratic?.[side].some((it) => it > 0)
          ? tf.tensor1d(params.quadratic[side])
          : undefined,
        free: params.fixed[side].includes(1)
          ? tf.tensor1d(Float32Array.from(params.fixed[side], (fixed) => 1 - fixed))
          : undefined,
      }));
      this.constraints = { params, tensors };
    }
    const { byResiduals } = params;
    const byGram = this.problem.passes === 'gram' && !byResiduals;
    return { ...this.data[side], ...this.constraints.tensors[side], byGram, byResiduals };
  }
}
