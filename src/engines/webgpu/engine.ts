import * as tf from '@tensorflow/tfjs-core';
import { opposite, pair, SIDES, type Pair, type Side } from '../../matrix/sides.js';
import { optionsIn } from '../../options/select.js';
import type { Guard } from '../device.js';
import type { Engine, Evaluation, Problem, StepParams } from '../engine.js';
import { dot, scaleColumns } from '../../util/numbers.js';
import { shareThread } from '../../util/yield.js';
import type { WebGpuBackend } from './backend.js';
import { BALANCE, isBalanced, rowsOf } from './constraints.js';
import { entriesOf, SCALE } from './entry-shaders.js';
import { Gpu, type Dispatch } from './gpu.js';
import { halfStepOf, halfStepShaders } from './half-step.js';
import { compile } from './pipelines.js';
import { RunAhead } from './run-ahead.js';
import { createScratch, type Lines, type Scratch } from './scratch.js';
import { ROWS, rowStart, SIDE_ROW, termsStart } from './summary.js';
import { problemShaders, upload } from './upload.js';

/**
 * Compiles every shader that `problem` may need, so that a device that cannot run one is found
 * out before the fit begins. Gives the function that opens the engine, which will not run ahead
 * past `maxIterations`.
 */
export async function compileEngine(
  backend: WebGpuBackend,
  problem: Problem,
  rank: number,
  maxIterations = Infinity,
) {
  const shaders = [...problemShaders(problem, rank), ...halfStepShaders(rank), BALANCE, SCALE];
  await Promise.all(shaders.map((shader) => compile(backend.device, shader)));
  return (guard: Guard): Engine => {
    const gpu = new Gpu(backend);
    try {
      return guard.run(() => new WebGpuEngine(gpu, guard, problem, rank, maxIterations));
    } catch (error) {
      gpu.dispose();
      throw error;
    }
  };
}

/** Runs the solvers as WGSL kernels, with the data and factors in buffers of its own. */
class WebGpuEngine implements Engine {
  readonly kernels = 'fused';
  readonly threads = 1;
  private readonly data: Pair<Lines>;
  private readonly scratch: Scratch;
  private readonly queue: RunAhead;
  private readonly programs = new Map<string, Dispatch[]>();
  private staging?: GPUBuffer;
  /** The params that were last uploaded, and those that balancing has made of them since. */
  private uploaded?: { first: StepParams; last: StepParams };
  /** Whose line costs the summary has, and under which params. */
  private known?: { side: Side; params: StepParams };
  /** The last evaluation, if the factors have not changed since. */
  private seen?: Evaluation;

  constructor(
    private readonly gpu: Gpu,
    private readonly guard: Guard,
    problem: Problem,
    private readonly rank: number,
    maxIterations: number,
  ) {
    this.data = upload(gpu, problem, rank);
    const sides = Object.values(this.data);
    this.scratch = createScratch(gpu, rank, sides);
    const summary = (end: number) => ({ buffer: this.scratch.summary, size: rowStart(end, rank) });
    const factors = sides.map(({ own, lines }) => ({ buffer: own, size: lines * rank }));
    this.queue = new RunAhead(gpu, guard, {
      state: [...factors, summary(ROWS.FREE)],
      report: summary(ROWS.LINEAR),
      work: problem.data.values.length * rank,
      maxIterations,
    });
    // No read follows the last `tensor`, so a lack of memory for the result has to show now.
    tf.tidy(() => factors.forEach(({ size }) => gpu.bufferOf(gpu.tensor(size))));
  }

  async write(side: Side, values: Float32Array, scales?: Float64Array): Promise<void> {
    this.replace(() => {
      this.gpu.write(this.data[side].own, scaleColumns(values.slice(), scales));
      this.gpu.run(this.program(`sum ${side}`, () => this.steps(side).summarize()));
    });
  }

  async read(side: Side): Promise<Float32Array> {
    const { gpu, data, rank } = this;
    const values = await this.guard.read(() => {
      this.staging ??= gpu.readable(Math.max(data.W.lines, data.H.lines) * rank);
      this.queue.copy(data[side].own, this.staging);
      return gpu.read(this.staging);
    });
    return values.slice(0, data[side].lines * rank);
  }

  async project(side: Side): Promise<void> {
    this.replace(() =>
      this.gpu.run(this.program(`project ${side}`, () => this.steps(side).project())),
    );
  }

  async step(side: Side, params: StepParams): Promise<void> {
    const { relaxation, conjugateSteps, byResiduals } = params;
    const method = { ...optionsIn('method', params), relaxation, conjugateSteps, byResiduals };
    this.constrain(params);
    const hasQuadratic = !!params.quadratic?.[side].some((it) => it > 0);
    const name = JSON.stringify([side, method, hasQuadratic]);
    this.ask(name, () => this.steps(side, byResiduals).step(method, hasQuadratic));
    this.known = method.solver === 'mu' ? undefined : { side, params };
    this.seen = undefined;
    await shareThread();
  }

  async evaluate(params: StepParams): Promise<Evaluation> {
    const { rank } = this;
    const { linear, quadratic, byResiduals } = params;
    if (this.known?.params !== params) {
      this.constrain(params);
      this.ask(`cost ${[!!quadratic, byResiduals]}`, () =>
        this.steps('H', byResiduals).cost(!!quadratic),
      );
      this.known = { side: 'H', params };
    }
    if (quadratic)
      this.ask('squares', () => SIDES.flatMap((side) => this.steps(side).sumSquares()));
    const report = await this.queue.report();

    const rows = (first: number) =>
      pair((side) => report.slice(rowStart(first + SIDE_ROW[side], rank)).subarray(0, rank));
    const [sums, squares] = [rows(ROWS.SUMS), quadratic && rows(ROWS.SQUARES)];
    const other = opposite(this.known.side);
    const priced = (totals: Pair<Float32Array>, prices: Pair<Float32Array>) =>
      dot(totals[other], prices[other]);
    const cost = report[0] + priced(sums, linear) + (squares ? priced(squares, quadratic!) / 2 : 0);
    return (this.seen = { cost, sums, squares });
  }

  tensor(side: Side, scales: Float64Array): tf.Tensor2D {
    const { gpu, rank } = this;
    const { own, lines } = this.data[side];
    const { neg, pos } = this.scratch;
    return tf.tidy(() =>
      this.guard.run(() => {
        const result = gpu.tensor<tf.Tensor2D>(...(side === 'W' ? [lines, rank] : [rank, lines]));
        this.queue.copy(own, neg);
        gpu.write(pos, Float32Array.from(scales));
        const args = { own: neg, scales: pos, result: gpu.bufferOf(result) };
        gpu.run([
          gpu.bind(SCALE, { ...args, ...entriesOf(lines, rank), transposed: +(side === 'H') }),
        ]);
        return result;
      }),
    );
  }

  dispose(): void {
    this.gpu.dispose();
  }

  private steps(side: Side, byResiduals?: boolean) {
    return halfStepOf(this.gpu, this.rank, this.scratch, this.data[side], byResiduals);
  }

  private program(name: string, bind: () => Dispatch[]): Dispatch[] {
    if (!this.programs.has(name)) this.programs.set(name, this.guard.run(bind));
    return this.programs.get(name)!;
  }

  private ask(name: string, bind: () => Dispatch[]): void {
    this.queue.ask(this.program(name, bind));
  }

  private replace(work: () => void): void {
    this.known = this.seen = undefined;
    this.guard.run(() => {
      this.queue.restart();
      work();
    });
  }

  private constrain(params: StepParams): void {
    const { gpu, rank, uploaded, seen } = this;
    const { summary } = this.scratch;
    if (uploaded?.last === params) return;
    const { hasEntryTerms, lines } = this.data.H;
    if (
      uploaded &&
      seen &&
      !hasEntryTerms &&
      isBalanced(uploaded.first, uploaded.last, params, seen)
    ) {
      this.ask('balance', () => [gpu.bind(BALANCE, { summary, ...entriesOf(1, rank) })]);
      uploaded.last = params;
      return;
    }
    this.guard.run(() => {
      this.queue.interrupt();
      gpu.write(summary, rowsOf(params), rowStart(ROWS.LINEAR, rank));
      if (hasEntryTerms)
        gpu.write(summary, params.entryTerms ?? new Float32Array(lines * rank), termsStart(rank));
    });
    this.uploaded = { first: params, last: params };
  }
}
