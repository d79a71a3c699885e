import type { StepParams } from '../engines/engine.js';
import { pair, SIDES, type Pair } from '../matrix/sides.js';
import { columnSums, sum } from '../util/numbers.js';
import { capped } from './diagnostics.js';
import type { ScaledProblem } from './scaled-problem.js';
import { isFree } from './wasted.js';

/** A random start explains this share of what an average component does. */
const NEW_SHARE = 0.3;

/** Gives new values to the `wasted` components, in place. */
export type Reseed = (
  lines: Pair<Float32Array>,
  wasted: readonly number[],
  problem: ScaledProblem,
  params: StepParams,
  random: () => number,
) => void;

/** Each takes a random half of the free component that explains most, huge lines apart. */
export const splitBusiest: Reseed = (lines, wasted, problem, params, random) => {
  const loads = ordinaryLoads(lines, problem, params.fixed.W.length);
  const donors = [...loads.keys()].filter((r) => isFree(params, r) && !wasted.includes(r));
  if (donors.length === 0) return drawAtRandom(lines, wasted, problem, params, random);
  for (const r of wasted) {
    const donor = donors.reduce((best, s) => (loads[s] > loads[best] ? s : best));
    for (const side of SIDES) {
      const values = lines[side];
      for (let k = 0; k < values.length; k += loads.length) {
        // The halves of W times those of H then add up to the whole, on average.
        const [whole, share] = [Math.SQRT2 * values[k + donor], random()];
        values[k + r] = whole * share;
        values[k + donor] = whole * (1 - share);
      }
    }
    loads[r] = loads[donor] /= 2;
    donors.push(r);
  }
};

export const drawAtRandom: Reseed = (lines, wasted, { lineSums }, { linear }, random) => {
  const rank = linear.W.length;
  const profiles = pair((side) => capped(lineSums[side]));
  const size = Math.sqrt((NEW_SHARE * Math.min(sum(profiles.W), sum(profiles.H))) / rank);
  for (const r of wasted) {
    const ratio = linear.H[r] / linear.W[r];
    const tilt = ratio > 0 && ratio < Infinity ? Math.sqrt(ratio) : 1;
    for (const side of SIDES) {
      const drawn = profiles[side].map((lineSum) => lineSum * random());
      const scale = (side === 'W' ? size * tilt : size / tilt) / sum(drawn);
      drawn.forEach((value, line) => (lines[side][line * rank + r] = value * scale));
    }
  }
};

/** What each component explains, with a huge line counted as an ordinary one. */
function ordinaryLoads(lines: Pair<Float32Array>, { lineSums }: ScaledProblem, rank: number) {
  const { W, H } = pair((side) => {
    const shares = capped(lineSums[side]).map(
      (lineSum, line) => lineSum / (lineSums[side][line] || 1),
    );
    const counted = lines[side].map((value, k) => value * shares[Math.floor(k / rank)]);
    return columnSums(counted, rank);
  });
  return W.map((total, r) => total * H[r]);
}
