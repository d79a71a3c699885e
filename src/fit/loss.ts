import type { Side } from '../engines/engine.js';
import type { Check } from '../util/option-checks.js';

/** The losses that have names, and the β of each. */
export const LOSSES = { kl: 1, frobenius: 2, 'itakura-saito': 0 } as const;

/** A β-divergence, by its name or by its β, from 0 to 2. */
export type Loss = keyof typeof LOSSES | number;

export const LOSS_CHECK: Check = [
  (value) =>
    typeof value === 'number'
      ? value >= 0 && value <= 2
      : typeof value === 'string' && Object.hasOwn(LOSSES, value),
  "'kl', 'frobenius', 'itakura-saito' or a number from 0 to 2",
];

export const betaOf = (loss: Loss = 'kl'): number =>
  typeof loss === 'number' ? loss : LOSSES[loss];

/** Whether the loss weighs an error in a faint entry far above the same error in a strong one. */
export const hearsFaint = ({ beta = 1 }: { beta?: number }): boolean => beta < 1;

/** The options that say what a fit minimises. */
export interface Objective extends Partial<Record<`l${1 | 2}${Side}`, number>> {
  loss?: Loss;
}

export const objectiveOf = ({ loss, l1W, l1H, l2W, l2H }: Objective): Objective => ({
  ...{ loss, l1W, l1H, l2W, l2H },
});

export const hasL2 = ({ l2W = 0, l2H = 0 }: Objective): boolean => l2W + l2H > 0;

/** Whether there is a penalty on `side`, or without one, on either. */
export function isPenalized(objective: Objective, side?: Side): boolean {
  if (!side) return isPenalized(objective, 'W') || isPenalized(objective, 'H');
  return !!(objective[`l1${side}`] || objective[`l2${side}`]);
}

/** Whether the cost is KL with no more than L1 penalties, which some methods need. */
export const isPlainKl = (objective: Objective): boolean =>
  betaOf(objective.loss) === 1 && !hasL2(objective);

export function checkSolver(options: Objective & { solver?: string }): void {
  if (options.solver !== 'dna' || isPlainKl(options)) return;
  throw new RangeError(
    "The solver 'dna' is for the KL loss without L2 linear. Use 'coupled' or 'mu'.",
  );
}

/** Up to β = 1, data in a line that no component has would cost without limit, and is left out. */
export const dropsUnseen = (loss?: Loss): boolean => betaOf(loss) <= 1;

/** The cost of one entry v under the model z, as scikit-learn defines it. */
export function divergence(v: number, z: number, beta: number): number {
  if (beta === 2) return (v - z) ** 2 / 2;
  if (v === z) return 0;
  if (v === 0) return z ** beta / beta;
  if (z === 0) return beta > 1 ? v ** beta / (beta * (beta - 1)) : Infinity;
  const [excess, log] = [v / z - 1, Math.log(v / z)];
  if (beta === 0) return excess - log;
  if (beta === 1) return v * log - v + z;
  // Each form keeps its digits near its own pole.
  const less = beta - 1;
  return beta < 0.5
    ? (z ** beta * (Math.expm1(beta * log) / beta - excess)) / less
    : (z ** beta * (((v / z) * Math.expm1(less * log)) / less - excess)) / beta;
}
