import { perEntry, SUM_NEG } from './entry-shaders.js';
import { addPieces } from './passes.js';
import { each, perLine, SIZES } from './per-line.js';
import type { Shader } from './shader.js';
import { SUMMARY, TERM_SIZES, TERMS } from './summary.js';

// The parts of a line's cost that no pass over V finds. Under the Frobenius loss that is nearly all
// of it: the cost is ½Σv² + ½h·Ah − h·neg, where A is the Gram matrix of the other factor,
// corrected by any weights. This mirrors ../cpu/assembly/frobenius.ts.

/** WGSL for the penalty on `trial[at]`. KL has its linear term in `pos`, and clears `withLinear`. */
const PENALTY_COST = /* wgsl */ `trial[at] * (
  f32(p.withLinear) * linear(line, r) +
  0.5 * quadratic(line, r) * trial[at])`;

/** WGSL that sets `losses[line]` to `start` plus the sum of the threads' `sums.x`. */
const store = (start: string) => /* wgsl */ `
  sums = lineSum(sums, thread);
  if (live && lane == 0u) { losses[line] = ${start} + sums.x; }`;

/** Adds the penalties on each line of `trial` to its `losses`. */
export const penaltyShader = (rank: number): Shader => ({
  name: 'penalties',
  reads: ['trial', 'summary'],
  writes: ['losses'],
  sizes: [...SIZES, ...TERM_SIZES, 'withLinear'],
  code: perLine(
    rank,
    SUMMARY + TERMS,
    `var sums = vec4f(); ${each(`sums.x += ${PENALTY_COST};`)} ${store('losses[line]')}`,
  ),
});

/**
 * Puts Ah in `slope`, the linear term in `pos` and A's diagonal in `curvature`. If `weighted`,
 * `neg` and `curvature` come with the weights' parts.
 */
export const HESSIAN = perEntry(
  {
    name: 'hessian',
    reads: ['own', 'neg', 'extras', 'summary', 'gram'],
    writes: ['curvature', 'slope', 'pos'],
    indices: ['extras'],
    sizes: [...TERM_SIZES, 'weighted', 'base'],
  },
  /* wgsl */ `
  var lossPos = 0.0;
  for (var k = 0u; k < p.rank * p.base; k++) { lossPos += own[line * p.rank + k] * gram[k * p.rank + r]; }
  var diagonal = gram[r * p.rank + r] * f32(p.base);
  if (p.weighted > 0u) {
    ${SUM_NEG}
    var curvSum = curvature[at];
    ${addPieces('curvSum', 'curvature[piece * p.rank + r]')}
    lossPos += negSum;
    diagonal = max(diagonal + curvSum, diagonal * MIN_OBSERVED);
  }
  slope[at] = lossPos;
  curvature[at] = diagonal;
  pos[at] = max(max(lossPos, 0.0) + linear(line, r), TINY);`,
  TERMS,
);

/** Adds up the pieces of `neg`, turns `slope` into Ah − neg, and finds each line's `current` loss. */
export const gramCostShader = (rank: number): Shader => ({
  name: 'gram',
  reads: ['own', 'extras', 'halfSquares'],
  writes: ['neg', 'slope', 'current', 'losses'],
  indices: ['extras'],
  sizes: SIZES,
  code: perLine(
    rank,
    '',
    /* wgsl */ `
    var sums = vec4f();
    ${each(/* wgsl */ `
      ${SUM_NEG}
      neg[at] = negSum;
      sums.x += own[at] * (0.5 * slope[at] - negSum);
      slope[at] -= negSum;`)}
    ${store('halfSquares[line]')}
    if (live && lane == 0u) { current[line] = losses[line]; }`,
  ),
});

/**
 * The cost of each line of `trial`, found as a change from `own`, so that it keeps its digits. If
 * `weighted`, `losses` comes with the weights' part of that change.
 */
export const changeShader = (rank: number): Shader => ({
  name: 'quadratic change',
  reads: ['trial', 'own', 'slope', 'current', 'gram', 'summary', 'extras'],
  writes: ['losses'],
  indices: ['extras'],
  sizes: [...SIZES, ...TERM_SIZES, 'withLinear', 'weighted', 'base'],
  code: perLine(
    rank,
    SUMMARY + TERMS,
    /* wgsl */ `
    var sums = vec4f();
    if (live && lane == 0u && p.weighted > 0u) {
      sums.x = losses[line];
      ${addPieces('sums.x', 'losses[piece]')}
    }
    ${each(/* wgsl */ `
      var curvSum = 0.0;
      for (var k = 0u; k < p.rank * p.base; k++) {
        curvSum += (trial[line * p.rank + k] - own[line * p.rank + k]) * gram[k * p.rank + r];
      }
      sums.x += (trial[at] - own[at]) * (slope[at] + 0.5 * curvSum);
      sums.y += ${PENALTY_COST};`)}
    ${store('current[line] + sums.y')}`,
  ),
});
