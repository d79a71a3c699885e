import type { StepParams } from '../engines/engine.js';
import { opposite, pair, type Pair } from '../matrix/sides.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { columnSums } from '../util/numbers.js';
import { modelAt } from './exact-cost.js';
import type { ScaledProblem } from './scaled-problem.js';

/** An entry that explains under this share of its line is lost in float32's rounding. */
const OFF = 1e-7;
/** Entries of the data under this share of a line may still rest on such an entry. */
const FAINT = 100 * OFF;

/** The factors with exact zeros where a penalty has switched an entry off. */
export async function switchOff(
  lines: Pair<Float32Array>,
  problem: ScaledProblem,
  { linear, fixed }: StepParams,
): Promise<Pair<Float32Array>> {
  const { data, scale, lineSums, loss, hasEntryTerms } = problem;
  const faint = loss.stressesSmallValues ? Infinity : FAINT;
  const rank = fixed.W.length;
  const result = pair((side) => {
    const values = lines[side].slice();
    const others = columnSums(lines[opposite(side)], rank);
    // Only under KL is a penalty in the units of the data.
    const prices = others.map((total, r) =>
      (linear[side][r] > 0 || (side === 'H' && hasEntryTerms)) && !fixed[side][r]
        ? total + (loss.usesKlKernels ? linear[side][r] : 0)
        : Infinity,
    );
    lineSums[side].forEach((lineSum, line) => {
      for (let r = 0, k = line * rank; r < rank; r++, k++) {
        if (values[k] * prices[r] <= OFF * lineSum) values[k] = 0;
      }
    });
    return values;
  });
  const keepNeeded = (value: number, row: number, column: number) => {
    if (value === 0 || value * scale > faint * Math.max(lineSums.W[row], lineSums.H[column]))
      return;
    const needed = 1e-3 * modelAt(lines, rank, row, column);
    for (let r = 0, w = row * rank, h = column * rank; r < rank; r++, w++, h++) {
      if (lines.W[w] * lines.H[h] <= needed / rank) continue;
      result.W[w] = lines.W[w];
      result.H[h] = lines.H[h];
    }
  };
  for await (const [block, first] of storageOf(data).columnBlocks()) {
    forEachEntry(block, (value, row, column) => keepNeeded(value, row, first + column));
  }
  return result;
}
