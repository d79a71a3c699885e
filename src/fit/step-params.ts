import {
  pair,
  SIDES,
  type Evaluation,
  type Pair,
  type StepParams,
  type Side,
} from '../engines/engine.js';
import { hasL2 } from './loss.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';

/**
 * Alternating between two blocks zigzags, and overshooting each half-step straightens the path as
 * momentum would. With one factor fixed there is no zigzag, and Newton's own step is best.
 * A loss that is nearer a quadratic than KL bears more overshoot.
 */
const relaxationFor = (beta: number) => 1.5 + 0.2 * Math.max(beta - 1, 0);
const MAX_PENALTY = 1e30;

/** The sides that an iteration updates, in order. */
export function freeSides({ fixed }: Settings): Side[] {
  return SIDES.filter((side) => fixed[side].includes(0));
}

/** The settings in the engine's units. */
export function stepParams(
  settings: Settings,
  { costUnit, beta = 1 }: ScaledProblem,
  units: Pair<Float64Array>,
): StepParams {
  const { solver, epsilon, alpha, fixed } = settings;
  const scaled = (power: 1 | 2) =>
    pair((side) => {
      const name = `l${power}${side}` as const;
      const given = settings[name];
      const linear = Float32Array.from(units[side], (unit) => (given * unit ** power) / costUnit);
      if (linear.some((value) => value > MAX_PENALTY)) {
        throw new RangeError(
          `${name} is ${given}, too large against the entries of V for float32.`,
        );
      }
      return linear;
    });
  const relaxation = freeSides(settings).length === 2 ? relaxationFor(beta) : 1;
  const params = { solver, epsilon, alpha, relaxation, linear: scaled(1), fixed };
  return hasL2(settings) ? { ...params, quadratic: scaled(2) } : params;
}

/**
 * The units at which each component's penalties are least in sum. WH does not change. Half-steps
 * would get there too, but only over hundreds of iterations.
 */
export function balanceUnits(
  settings: Settings,
  units: Pair<Float64Array>,
  { sums, squares }: Omit<Evaluation, 'cost'>,
): Pair<Float64Array> {
  const { fixed } = settings;
  const shifts = units.W.map((_, r) => {
    /** How fast a side's penalties grow with the logarithm of its size, at `shift` times that. */
    const slope = (side: Side, shift: number) => {
      const unit = units[side][r] * shift;
      const quadratic = squares ? settings[`l2${side}`] * unit ** 2 * squares[side][r] : 0;
      return settings[`l1${side}`] * unit * sums[side][r] + quadratic;
    };
    const ratio = (shift: number) => slope('H', 1 / shift) / slope('W', shift);
    let shift = Math.sqrt(ratio(1));
    // The ratio falls as a power of the shift between 2 and 4, so each round cuts the error to ⅓.
    for (let round = 0; squares && round < 24; round++) shift *= Math.cbrt(ratio(shift));
    return shift > 0 && shift < Infinity && !fixed.W[r] && !fixed.H[r] ? shift : 1;
  });
  return {
    W: units.W.map((unit, r) => unit * shifts[r]),
    H: units.H.map((unit, r) => unit / shifts[r]),
  };
}
