import type { Penalty } from './types.js';

/** The ridge, which shrinks a factor's large entries. */
export const l2: Penalty = {
  describe: (side) => [`half the sum of squares of ${side}`, `½Σ${side}²`],
  since: 2,
  value: (x) => (x * x) / 2,
  degree: 2,
  terms: { linear: 0, quadratic: 1 },
};
