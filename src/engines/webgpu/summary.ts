import type { Side } from '../../matrix/sides.js';

// One small buffer holds what is known of each component, since a shader may bind only eight. It
// starts with the sum of the line costs, and goes on in rows of `rank` numbers.

/**
 * The first row of each list. Those up to FREE have a row for W and then one for H, and
 * FIRST_TERMS has the four rows of LINEAR and QUADRATIC before any balancing.
 */
export const ROWS = {
  SUMS: 0,
  SQUARES: 2,
  LINEAR: 4,
  QUADRATIC: 6,
  FREE: 8,
  FIRST_TERMS: 10,
  CORRELATION: 14,
};

export const SIDE_ROW: Record<Side, number> = { W: 0, H: 1 };

/** Where a row starts. */
export const rowStart = (row: number, rank: number) => 1 + row * rank;

export const SUMMARY = /* wgsl */ `
  ${Object.entries(ROWS)
    .map(([name, row]) => `const ${name} = ${row}u;`)
    .join(' ')}
  fn cell(row: u32, r: u32) -> u32 { return 1u + row * p.rank + r; }`;
