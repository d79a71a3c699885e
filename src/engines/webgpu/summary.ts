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

/** After C come each scaled line's multiples of the two terms, or else any term of each entry of H. */
export const termsStart = (rank: number) => rowStart(ROWS.CORRELATION + rank, rank);

export const SIDE_ROW: Record<Side, number> = { W: 0, H: 1 };

/** Where a row starts. */
export const rowStart = (row: number, rank: number) => 1 + row * rank;

export const SUMMARY = /* wgsl */ `
  ${Object.entries(ROWS)
    .map(([name, row]) => `const ${name} = ${row}u;`)
    .join(' ')}
  fn cell(row: u32, r: u32) -> u32 { return 1u + row * p.rank + r; }`;

/** The penalty terms of a line. A shader that has these takes the numbers `TERM_SIZES`. */
export const TERMS = /* wgsl */ `
  fn term(row: u32, line: u32, r: u32, which: u32) -> f32 {
    let forAll = summary[cell(row + p.side, r)];
    if (p.isScaled == 0u) { return forAll; }
    return min(forAll * summary[cell(CORRELATION + p.rank, 2u * line + which)], MAX_CURVATURE);
  }
  fn linear(line: u32, r: u32) -> f32 {
    let forAll = term(LINEAR, line, r, 0u);
    if (p.hasEntryTerms == 0u) { return forAll; }
    return forAll + summary[cell(CORRELATION + p.rank + line, r)];
  }
  fn quadratic(line: u32, r: u32) -> f32 { return term(QUADRATIC, line, r, 1u); }`;

export const TERM_SIZES = ['side', 'isScaled', 'hasEntryTerms'];
