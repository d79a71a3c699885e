import type { StepParams } from '../engines/engine.js';
import { opposite, pair, SIDES, type Pair } from '../matrix/sides.js';
import { columnSums } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import { findDeadComponents, idleInFaintLines } from './diagnostics.js';
import type { ScaledProblem } from './scaled-problem.js';

/** A component with under this share of the data gets a new start. */
const IDLE_SHARE = 1e-4;
/** Two components are alike in a factor if their `distances` are under this. */
const ALIKE = 0.01;
/** Lines are summed into this many, so that comparing all pairs takes no time at any size. */
const SKETCH = 64;

export const isFree = ({ fixed }: StepParams, r: number): boolean => !fixed.W[r] && !fixed.H[r];

/** Merges duplicates in place, and gives the components that this frees and the idle ones. */
export function freeWasted(
  lines: Pair<Float32Array>,
  problem: ScaledProblem,
  params: StepParams,
): number[] {
  const { fixed } = params;
  const rank = fixed.W.length;
  const sums = pair((side) => columnSums(lines[side], rank));
  let idle = findDeadComponents(sums, problem.lineSums, IDLE_SHARE);
  if (problem.loss.stressesSmallValues) idle = idleInFaintLines(idle, lines, problem, IDLE_SHARE);
  const wasted = new Set(idle.filter((r) => isFree(params, r)));
  for (const side of SIDES) {
    const distance = distances(lines[side], rank, problem.loss.degree);
    const other = lines[opposite(side)];
    for (let r = rank - 1; r >= 0; r--) {
      if (wasted.has(r) || !isFree(params, r)) continue;
      const twin = fixed[opposite(side)].findIndex(
        (isFixed, s) => !isFixed && s !== r && !wasted.has(s) && distance(r, s) < ALIKE,
      );
      if (twin < 0) continue;
      const ratio = sums[side][r] / sums[side][twin];
      for (let k = 0; k < other.length; k += rank) other[k + twin] += ratio * other[k + r];
      sums[opposite(side)][twin] += ratio * sums[opposite(side)][r];
      wasted.add(r);
    }
  }
  return [...wasted];
}

/**
 * One less the cosine between components, whose entries count by at least their first `power`,
 * as in the loss. Under KL it is the squared Hellinger distance. Random signs keep it through the sums.
 */
function distances(lines: Float32Array, rank: number, power: number) {
  const sizes = power > 1 ? lines.map((value) => value ** power) : lines;
  const sums = columnSums(sizes, rank);
  const random = createRandom(0);
  const sketch = new Float64Array(SKETCH * rank);
  for (let line = 0, k = 0; k < lines.length; line++) {
    const [first, sign] = [(line % SKETCH) * rank, random() < 0.5 ? -1 : 1];
    for (let r = 0; r < rank; r++, k++) sketch[first + r] += sign * Math.sqrt(sizes[k] / sums[r]);
  }
  return (r: number, s: number) => {
    let total = 0;
    for (let k = 0; k < sketch.length; k += rank) total += (sketch[k + r] - sketch[k + s]) ** 2;
    return total / 2;
  };
}
