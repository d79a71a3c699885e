import type { Engine, Evaluation, StepParams } from '../engines/engine.js';
import { pair, SIDES, type Pair, type Side } from '../matrix/sides.js';
import { isFairlyFull } from '../matrix/storage.js';
import { optionsIn } from '../options/select.js';
import { penaltiesOn, termsOf } from '../objective/objective.js';
import type { Terms } from '../objective/penalties/types.js';
import { FEW_STEPS } from '../solvers/conditioning.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';

const MAX_PENALTY = 1e30;

/** The sides that an iteration updates, in order. */
export function freeSides({ fixed }: Settings): Side[] {
  return SIDES.filter((side) => fixed[side].includes(0));
}

/**
 * Whether a cost and gradient can be summed from each entry's residual. Under Frobenius the CPU
 * kernels, which have `instructions`, unpack sparse data for it, unless that is mostly zeros.
 */
export function hasResiduals(
  problem: ScaledProblem,
  { instructions }: Pick<Engine, 'instructions'>,
): boolean {
  const { data, storage, passes, weights } = problem;
  if (weights) return passes === 'entrywise';
  return storage === 'dense' || (passes === 'gram' && !!instructions && isFairlyFull(data));
}

/**
 * The settings in the engine's units. Where the model `isClose` to the data, or fixed components
 * overlap, what is left to gain lies in the small differences between components. The solver then
 * takes conjugate gradients, and the residuals if it can.
 */
export function stepParams(
  settings: Settings,
  problem: ScaledProblem,
  units: Pair<Float64Array>,
  isClose: boolean,
  engine: Engine,
): StepParams {
  const { costUnit, loss } = problem;
  const { objective, fixed } = settings;
  const scaled = (term: keyof Terms, power: number) =>
    pair((side) => {
      const given = termsOf(objective, side)[term];
      const values = Float32Array.from(units[side], (unit) => (given * unit ** power) / costUnit);
      if (!values.some((value) => value > MAX_PENALTY)) return values;
      const { option, weight } = penaltiesOn(objective, side).find(({ terms }) => terms[term])!;
      throw new RangeError(
        `${option} is ${weight}, too large against the entries of V for float32.`,
      );
    });
  // Alternating between two blocks zigzags, and overshooting each half-step straightens the path
  // as momentum would. With one factor fixed there is no zigzag, and Newton's own step is best.
  const alternates = freeSides(settings).length === 2;
  const params = {
    ...optionsIn('method', settings),
    relaxation: alternates ? loss.relaxation : 1,
    conjugateSteps: isClose ? FEW_STEPS.conjugateSteps : 0,
    byResiduals: isClose && hasResiduals(problem, engine),
    fixed,
    linear: scaled('linear', 1),
  };
  return termsOf(objective).quadratic ? { ...params, quadratic: scaled('quadratic', 2) } : params;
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
  const { fixed, objective } = settings;
  const terms = pair((side) => termsOf(objective, side));
  const shifts = units.W.map((_, r) => {
    /** How fast a side's penalties grow with the logarithm of its size, at `shift` times that. */
    const slope = (side: Side, shift: number) => {
      const unit = units[side][r] * shift;
      const quadratic = squares ? terms[side].quadratic * unit ** 2 * squares[side][r] : 0;
      return terms[side].linear * unit * sums[side][r] + quadratic;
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
