import type { DenseMatrix } from '../matrix/types.js';
import type { LossFunction } from '../objective/losses/index.js';
import { dot, sum } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import { diagnose, type Warn } from '../util/warn.js';
import type { Method } from './half-step.js';

// How much the components of a fixed factor overlap, which decides how hard their codes are to find.

/** The largest condition at which each way of solving finds the codes to a hundredth. */
export const REACH = {
  /** Heavy-ball steps alone. */
  plain: 200,
  /** Conjugate gradients, from a gradient that is the difference of two sums. */
  bySums: 3e4,
  byResiduals: 6e6,
  /** The same in a layer's few iterations, where each line's Hessian differs much from C. */
  uneven: 8e5,
};

export type Turn = Pick<Method, 'conjugateSteps' | 'relaxation'>;

export const FEW_STEPS: Turn = { conjugateSteps: 3, relaxation: 1 };

/**
 * The half-steps that take turns under fixed components that overlap. Many steps follow C's narrow
 * valley. A line whose own valley differs needs a shorter move along it, and few steps to mend that.
 */
export const turnsOf = (conjugateSteps: number): Turn[] =>
  [1, 0.25, 0.06].flatMap((relaxation) => [FEW_STEPS, { conjugateSteps, relaxation }]);

/**
 * For each component of a factor (lines × rank), about how many times its code magnifies an error in
 * the gradient. They go as the variance inflation factors, and the largest is C's condition number.
 */
export function conditionsOf(factor: DenseMatrix, loss: LossFunction, quadratic = 0): number[] {
  const parts = sketch(factor, loss);
  const lengths = parts.map(
    (part) => Math.sqrt(dot(part, part) + (loss.usesGram ? quadratic : 0)) || 1,
  );
  const rank = parts.length;
  const rowSums = new Float64Array(rank).fill(1);
  // C = LLᵀ, a row at a time, and beside it the columns of L⁻¹.
  const L = parts.map(() => new Float64Array(rank));
  const inverse = parts.map(() => new Float64Array(rank));
  L.forEach((row, r) => {
    for (let s = 0; s < r; s++) {
      const correlation = dot(parts[r], parts[s]) / lengths[r] / lengths[s];
      rowSums[r] += correlation;
      rowSums[s] += correlation;
      row[s] = (correlation - dot(row, L[s], s)) / L[s][s];
    }
    row[r] = Math.sqrt(Math.max(1 + 1e-11 - dot(row, row, r), 1e-11));
    for (let s = 0; s <= r; s++) inverse[s][r] = (+(s === r) - dot(row, inverse[s], r)) / row[r];
  });
  // Power iteration on C⁻¹ = L⁻ᵀL⁻¹, from the component that the others come nearest to.
  const inflation = inverse.map((column) => dot(column, column));
  const most = Math.max(...inflation);
  let x: Float64Array = inverse[inflation.indexOf(most)] ?? [];
  let condition = 0;
  for (let turn = 0; turn < 3; turn++) {
    const along = inverse.map((column) => dot(column, x));
    const next = x.map((_, r) => sum(along.map((share, s) => share * inverse[s][r])));
    condition = Math.max(...rowSums) * Math.sqrt(dot(next, next) / dot(x, x));
    x = next;
  }
  return inflation.map((each) => (condition * each) / most);
}

/**
 * The components, weighted as in C. Each line is added to two of a few, with random signs. That
 * keeps every length to within a small factor, at a cost that does not grow with the rank squared.
 */
function sketch({ shape: [lines, rank], values }: DenseMatrix, { degree }: LossFunction) {
  const size = Math.min(lines, 8 * rank + 256);
  const parts = Array.from({ length: rank }, () => new Float64Array(size));
  const random = createRandom(0);
  for (let line = 0; line < lines; line++) {
    const row = values.subarray(line * rank, (line + 1) * rank);
    const weight = (sum(row) || 1) ** (degree / 2 - 1);
    for (let copy = +(size < lines); copy >= 0; copy--) {
      const at = copy ? Math.floor(random() * size) : line % size;
      const signed = random() < 0.5 ? -weight : weight;
      for (let r = 0; r < rank; r++) parts[r][at] += signed * row[r];
    }
  }
  return parts;
}

const REMEDIES = {
  float32: 'Merge or drop some, or take out a baseline that they share.',
  solver: 'The coupled solver, with the implicit gradient, tells more.',
};

/** Warns of the components whose codes lie beyond `reach`, which is a limit of `cause`. */
export function warnOfOverlap(
  conditions: number[],
  reach: number,
  warn: Warn,
  cause: keyof typeof REMEDIES = 'float32',
): void {
  const components = conditions.flatMap((condition, r) => (condition > reach ? r : []));
  if (components.length === 0) return;
  const condition = Math.max(...conditions);
  warn(
    diagnose(
      'ill-conditioned',
      { components, condition },
      'Some components are so nearly mixes of the others that their codes may be wrong, though ' +
        'their sum fits: ',
      { kind: 'component', list: components },
      ` (condition ${condition.toExponential(1)}). ${REMEDIES[cause]}`,
    ),
  );
}
