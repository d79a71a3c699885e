import { PANEL } from '../../matrix/packed.js';
import { opposite, SIDES, type Side } from '../../matrix/sides.js';
import { columnSums, sum } from '../../util/numbers.js';
import type { StepParams } from '../engine.js';
import { ACTIONS, METHOD } from './binary.generated.js';
import type { Layout } from './layout.js';
import type { Jobs } from './module.js';
import { writeRecord } from './records.js';
import type { Tasks } from './tasks.js';

/** The numbers of a factor that are copied at a time. */
const PIECE = 2 ** 14;

export type Action = (typeof ACTIONS)[number];

/** The factors in the kernels' memory, and the jobs that work on them. */
export class Workspace {
  private params?: StepParams;

  constructor(
    readonly buffer: ArrayBuffer,
    readonly layout: Layout,
  ) {}

  /** Sets a factor from lines × rank values, each multiplied by its component's scale. */
  *write(side: Side, values: Float32Array, scales?: Float64Array): Jobs {
    const { factors, rank, width, stage } = this.layout;
    this.setScales(scales);
    for (const [first, count] of this.pieces(side)) {
      const piece = values.subarray(first * rank, (first + count) * rank);
      new Float32Array(this.buffer, stage, piece.length).set(piece);
      const to = [factors[side].rows + first * width * 4, width * 4, 4];
      yield ['copyLines', 1, ...to, stage, rank * 4, count, rank, this.layout.scales];
    }
    yield* this.refresh(side);
  }

  /** A copy of a factor, scaled likewise, as lines × rank or, if `turned`, as rank × lines. */
  *read(side: Side, scales?: Float64Array, turned = false): Jobs<Float32Array> {
    const { factors, rank, width, stage } = this.layout;
    const { rows, lines } = factors[side];
    const values = new Float32Array(lines * rank);
    this.setScales(scales);
    for (const [first, count] of this.pieces(side)) {
      const to = turned ? [stage, 4, count * 4] : [stage, rank * 4, 4];
      const from = [rows + first * width * 4, width * 4];
      yield ['copyLines', 1, ...to, ...from, count, rank, this.layout.scales];
      const piece = new Float32Array(this.buffer, stage, count * rank);
      if (!turned) values.set(piece, first * rank);
      for (let r = 0; turned && r < rank; r++) {
        values.set(piece.subarray(r * count, (r + 1) * count), r * lines + first);
      }
    }
    return values;
  }

  /** The sum of each component, as of the last `refresh`. It is a view, not a copy. */
  totals(side: Side): Float64Array {
    return new Float64Array(this.buffer, this.layout.factors[side].sums, this.layout.rank);
  }

  /** The sum of the line costs that the last operation found. */
  cost(side: Side): number {
    const { costs, lines } = this.layout.factors[side];
    return sum(new Float64Array(this.buffer, costs, lines));
  }

  /** Sets what the steps that follow go by. */
  constrain(params: StepParams): void {
    if (params === this.params) return;
    const { linear, quadratic, entryTerms, fixed } = (this.params = params);
    const { factors, rank, width } = this.layout;
    const { entryTerms: address, lines, count } = factors.H;
    const panels = address && new Float32Array(this.buffer, address, count * width).fill(0);
    for (let line = 0, k = 0; panels && entryTerms && line < lines; line++) {
      const first = (line - (line % PANEL)) * width + (line % PANEL);
      for (let r = 0; r < rank; r++) panels[first + r * PANEL] = entryTerms[k++];
    }
    for (const side of SIDES) {
      new Float64Array(this.buffer, factors[side].linear, rank).set(linear[side]);
      const terms = new Float32Array(this.buffer, factors[side].quadratic, rank).fill(0);
      if (quadratic) terms.set(quadratic[side]);
      const hasQuadratic = terms.some((it) => it > 0);
      writeRecord(this.buffer, factors[side].method, METHOD, params, {
        hasQuadratic,
        conjugateSteps: 0,
        byResiduals: false,
      });
      const free = new Int32Array(this.buffer, factors[side].free, rank);
      for (let r = 0; r < rank; r++) free[r] = fixed[side][r] ? 0 : -1;
    }
  }

  /**
   * Does `action` to the lines of `tasks`, by default all. A coupled step uses what the last
   * `correlate` found.
   */
  *process(side: Side, action: Action, tasks?: Tasks): Jobs {
    const { factors } = this.layout;
    const { record, bounds } = factors[side];
    tasks ??= factors[side].tasks;
    new Uint32Array(this.buffer, bounds).set(tasks.bounds);
    const args = [record, factors[opposite(side)].record, ACTIONS.indexOf(action)];
    yield ['processLines', tasks.bounds.length - 1, ...args, +tasks.isSwept];
  }

  /** Refreshes what is derived from a factor. */
  *refresh(side: Side): Jobs {
    this.totals(side).set(yield* this.sum(side, false));
  }

  /** The sum of each component, or of its squares. */
  *sum(side: Side, squared: boolean): Jobs<Float64Array> {
    const { factors, partials, rank, width } = this.layout;
    const { record, groups } = factors[side];
    yield ['sumComponents', groups, record, +squared];
    const parts = new Float64Array(this.buffer, partials, groups * width);
    return columnSums(parts, width).subarray(0, rank);
  }

  /**
   * Prepares the coupled steps of `side`, from the other factor and this one's `totals`. If the
   * layout has a Gram matrix, every operation but a projection needs it.
   */
  *correlate(side: Side): Jobs {
    const { factors, strips } = this.layout;
    const { record, groups } = factors[opposite(side)];
    yield ['sumOverlaps', groups * strips, factors[side].record, record];
    yield ['findTransition', 1, factors[side].record, record];
  }

  private setScales(scales?: Float64Array): void {
    const list = new Float64Array(this.buffer, this.layout.scales, this.layout.rank).fill(1);
    if (scales) list.set(scales);
  }

  /** The first line and the number of lines of each piece that passes through the stage. */
  private *pieces(side: Side): Generator<[number, number]> {
    const { factors, rank, stageEntries } = this.layout;
    const { lines } = factors[side];
    const step = Math.max(Math.floor(Math.min(stageEntries, PIECE) / rank), PANEL);
    for (let first = 0; first < lines; first += step) yield [first, Math.min(step, lines - first)];
  }
}
