/** A cost of `linear · x + quadratic · x²/2` for each entry x. Engines know of no other penalty. */
export type Terms<T = number> = Record<'linear' | 'quadratic', T>;

/** A cost on each entry of a factor, at a weight of 1. */
export interface Penalty {
  /** What it adds to the cost, in words and in symbols, for the factor called `side`. */
  describe(side: string): [words: string, symbols: string];
  /** The first version of the model file that has it. */
  since: number;
  value(x: number): number;
  /** Multiplying x by s multiplies the value by s to this power. */
  degree: number;
  /** The terms that the solvers lower in its place. */
  terms: Terms;
}

/**
 * A concave cost on each component's share of each sample, at a weight of 1. Its tangent bounds it,
 * so the solvers lower a linear term in its place. It does not depend on how W and H are scaled.
 */
export interface SharePenalty {
  value(share: number): number;
  slope(share: number): number;
}
