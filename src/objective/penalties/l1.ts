import type { Penalty } from './types.js';

/** The lasso, which makes a factor sparse. */
export const l1: Penalty = {
  describe: (side) => [`the sum of ${side}`, `Σ${side}`],
  since: 1,
  value: (x) => x,
  degree: 1,
  terms: { linear: 1, quadratic: 0 },
};
