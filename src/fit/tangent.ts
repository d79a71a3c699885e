// A penalty on shares, as the linear terms that the engines know. A share is h · Σw over the
// sample's total, so the penalty's tangent is linear in H for a given W, and the other way round.
import type { Engine, StepParams } from '../engines/engine.js';
import type { Pair, Side } from '../matrix/sides.js';
import type { Objective } from '../objective/objective.js';
import { dot } from '../util/numbers.js';
import type { ScaledProblem } from './scaled-problem.js';

export class Tangent {
  /** The params of the last half-step, and what they added to each component of W. */
  last?: { params: StepParams; onW?: Float32Array };
  /** H, unless it has changed since it was read. */
  private codes?: Float32Array;

  constructor(
    private readonly engine: Engine,
    private readonly problem: ScaledProblem,
    private readonly penalty: NonNullable<Objective['onShares']>,
  ) {}

  /** Steps a side under `strength` times the tangent at the current factors. W has these `sums`. */
  async step(side: Side, base: StepParams, sums: ArrayLike<number>, strength: number) {
    const { slope, weight } = this.penalty;
    const { lineSums, costUnit } = this.problem;
    const codes = await this.read();
    const rank = sums.length;
    const terms = new Float32Array(side === 'H' ? codes.length : rank);
    lineSums.H.forEach((total, line) => {
      const price = (strength * weight) / costUnit / total;
      for (let r = 0, k = line * rank; total > 0 && r < rank; r++, k++) {
        const rate = price * slope((codes[k] * sums[r]) / total);
        if (side === 'H') terms[k] = rate * sums[r];
        else terms[r] += rate * codes[k];
      }
    });
    const [entryTerms, onW] = side === 'H' ? [terms] : [undefined, terms];
    const W = base.linear.W.map((term, r) => term + (onW?.[r] ?? 0));
    this.last = { params: { ...base, linear: { ...base.linear, W }, entryTerms }, onW };
    await this.engine.step(side, this.last.params);
    if (side === 'H') this.codes = undefined;
  }

  /** The penalty at the current factors, and the part of the cost under `last` that stood for it. */
  async measure(sums: Pair<ArrayLike<number>>): Promise<[penalty: number, tangent: number]> {
    const codes = await this.read();
    const { lineSums, costUnit } = this.problem;
    const { params, onW } = this.last ?? {};
    return [
      sharesCost(this.penalty, codes, sums.W, lineSums.H) / costUnit,
      params ? (onW ? dot(onW, sums.W) : dot(params.entryTerms!, codes)) : 0,
    ];
  }

  /** The factors have jumped. */
  forget(): void {
    this.last = this.codes = undefined;
  }

  private async read(): Promise<Float32Array> {
    return (this.codes ??= await this.engine.read('H'));
  }
}

/** The penalty on `codes` (samples × rank), for components with these sums and samples with these totals. */
function sharesCost(
  { value, weight }: NonNullable<Objective['onShares']>,
  codes: Float32Array,
  sums: ArrayLike<number>,
  totals: Float64Array,
): number {
  let cost = 0;
  totals.forEach((total, line) => {
    for (let r = 0, k = line * sums.length; total > 0 && r < sums.length; r++, k++) {
      cost += value((codes[k] * sums[r]) / total);
    }
  });
  return weight * cost;
}
