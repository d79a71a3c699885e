import { perEntry, PULLED } from './entry-shaders.js';
import { addPieces } from './passes.js';
import { each, perLine, SIZES } from './per-line.js';
import type { Shader } from './shader.js';
import { SUMMARY } from './summary.js';

// The parts of a line's cost that no pass over V finds. Under the Frobenius loss that is nearly all
// of it: the cost is energy + ½h·Ah − h·pull, where A is the Gram matrix of the other factor,
// corrected by any weights. This mirrors ../cpu/assembly/frobenius.ts.

/** WGSL for the penalty on `trial[at]`. KL has its L1 in the linear term, and clears `withL1`. */
const PENALTY = /* wgsl */ `trial[at] * (
  f32(p.withL1) * summary[cell(PENALTY + p.side, r)] +
  0.5 * summary[cell(RIDGE + p.side, r)] * trial[at])`;

/** WGSL that sets `logs[line]` to `start` plus the sum of the threads' `sums.x`. */
const store = (start: string) => /* wgsl */ `
  sums = lineSum(sums, thread);
  if (live && lane == 0u) { logs[line] = ${start} + sums.x; }`;

/** Adds the penalties on each line of `trial` to its `logs`. */
export const penaltyShader = (rank: number): Shader => ({
  name: 'penalties',
  reads: ['trial', 'summary'],
  writes: ['logs'],
  sizes: [...SIZES, 'side', 'withL1'],
  code: perLine(
    rank,
    SUMMARY,
    `var sums = vec4f(); ${each(`sums.x += ${PENALTY};`)} ${store('logs[line]')}`,
  ),
});

/**
 * Puts Ah in `slope`, the linear term in `linear` and A's diagonal in `curvature`. If `weighted`,
 * `pull` and `curvature` come with the weights' parts.
 */
export const HESSIAN = perEntry(
  {
    name: 'hessian',
    reads: ['own', 'pull', 'extras', 'summary', 'gram'],
    writes: ['curvature', 'slope', 'linear'],
    indices: ['extras'],
    sizes: ['side', 'weighted', 'base'],
  },
  /* wgsl */ `
  var push = 0.0;
  for (var k = 0u; k < p.rank * p.base; k++) { push += own[line * p.rank + k] * gram[k * p.rank + r]; }
  var diagonal = gram[r * p.rank + r] * f32(p.base);
  if (p.weighted > 0u) {
    ${PULLED}
    var bent = curvature[at];
    ${addPieces('bent', 'curvature[piece * p.rank + r]')}
    push += pulled;
    diagonal = max(diagonal + bent, diagonal * MIN_OBSERVED);
  }
  slope[at] = push;
  curvature[at] = diagonal;
  linear[at] = max(max(push, 0.0) + summary[cell(PENALTY + p.side, r)], TINY);`,
);

/** Adds up the pieces of `pull`, turns `slope` into Ah − pull, and finds each line's `current` loss. */
export const quadraticShader = (rank: number): Shader => ({
  name: 'quadratic',
  reads: ['own', 'extras', 'energies'],
  writes: ['pull', 'slope', 'current', 'logs'],
  indices: ['extras'],
  sizes: SIZES,
  code: perLine(
    rank,
    '',
    /* wgsl */ `
    var sums = vec4f();
    ${each(/* wgsl */ `
      ${PULLED}
      pull[at] = pulled;
      sums.x += own[at] * (0.5 * slope[at] - pulled);
      slope[at] -= pulled;`)}
    ${store('energies[line]')}
    if (live && lane == 0u) { current[line] = logs[line]; }`,
  ),
});

/**
 * The cost of each line of `trial`, found as a change from `own`, so that it keeps its digits. If
 * `weighted`, `logs` comes with the weights' part of that change.
 */
export const changeShader = (rank: number): Shader => ({
  name: 'quadratic change',
  reads: ['trial', 'own', 'slope', 'current', 'gram', 'summary', 'extras'],
  writes: ['logs'],
  indices: ['extras'],
  sizes: [...SIZES, 'side', 'withL1', 'weighted', 'base'],
  code: perLine(
    rank,
    SUMMARY,
    /* wgsl */ `
    var sums = vec4f();
    if (live && lane == 0u && p.weighted > 0u) {
      sums.x = logs[line];
      ${addPieces('sums.x', 'logs[piece]')}
    }
    ${each(/* wgsl */ `
      var bent = 0.0;
      for (var k = 0u; k < p.rank * p.base; k++) {
        bent += (trial[line * p.rank + k] - own[line * p.rank + k]) * gram[k * p.rank + r];
      }
      sums.x += (trial[at] - own[at]) * (slope[at] + 0.5 * bent);
      sums.y += ${PENALTY};`)}
    ${store('current[line] + sums.y')}`,
  ),
});
