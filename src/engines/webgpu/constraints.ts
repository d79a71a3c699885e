import { pair, SIDES } from '../../matrix/sides.js';
import type { Evaluation, StepParams } from '../engine.js';
import { perEntry } from './entry-shaders.js';

// With a penalty on both factors, the loop makes new params from each iteration's sums, in which
// each component is shared between W and H at the least penalty. Waiting for those would take
// a read every iteration, so the device works it out too, and the host checks that the two agree.

/** Within this share, two penalties differ only by rounding. */
const ROUNDING = 1e-6;

/** The linear terms of W and H, and then their quadratic ones. */
function termsOf({ linear, quadratic }: StepParams): Float32Array[] {
  const { W, H } = quadratic ?? pair((side) => new Float32Array(linear[side].length));
  return [linear.W, linear.H, W, H];
}

/** When W's unit grows by t and H's shrinks by it, those terms grow by these powers of t. */
const POWERS = [1, -1, 2, -2];

/** The rows of the summary that the params set, from LINEAR to the end of FIRST_TERMS. */
export function rowsOf(params: StepParams) {
  const terms = termsOf(params).flatMap((row) => [...row]);
  const free = [...params.fixed.W, ...params.fixed.H].map((flag) => 1 - flag);
  return Float32Array.from([...terms, ...free, ...terms]);
}

/** It shifts the penalties as they were uploaded, so that rounding does not build up. */
export const BALANCE = perEntry(
  { name: 'balance', reads: [], writes: ['summary'], sizes: [] },
  /* wgsl */ `
  var first = vec4f();
  var totals = vec4f();
  for (var k = 0u; k < 4u; k++) {
    first[k] = summary[cell(FIRST_TERMS + k, r)];
    totals[k] = summary[cell(SUMS + k, r)];
  }
  let terms = first * totals;
  let free = summary[cell(FREE, r)] * summary[cell(FREE + 1u, r)];
  if (free == 0.0 || min(terms.x + terms.z, terms.y + terms.w) <= 0.0) { return; }
  var t = 1.0;
  // Each root at least halves the error of log t, and Newton's steps then find the last digits.
  for (var turn = 0u; turn < 15u; turn++) {
    let now = terms * vec4f(t, 1.0 / t, t * t, 1.0 / (t * t));
    let sides = now.xy + now.zw;
    let roots = sqrt(sqrt(sides));
    let newton = t + t * (sides.y - sides.x) / dot(now, vec4f(1.0, 1.0, 2.0, 2.0));
    t = select(newton, t * roots.y / roots.x, turn < 12u);
  }
  let shifted = first * vec4f(t, 1.0 / t, t * t, 1.0 / (t * t));
  for (var k = 0u; k < 4u; k++) { summary[cell(LINEAR + k, r)] = shifted[k]; }`,
);

const agree = (a: number, b: number) => Math.abs(a - b) <= ROUNDING * b;

/** Whether BALANCE turns the constraints of `last` into those of `next`, since `first` was set. */
export function isBalanced(
  first: StepParams,
  last: StepParams,
  next: StepParams,
  seen: Evaluation,
): boolean {
  const { sums, squares } = seen;
  const uploaded = [first, last, next].map(termsOf);
  return next.fixed.W.every((_, r) => {
    if (SIDES.some((side) => next.fixed[side][r] !== last.fixed[side][r])) return false;
    const [start, before, after] = uploaded.map((rows) => rows.map((row) => row[r]));
    const totals = [sums.W[r], sums.H[r], squares?.W[r] ?? 0, squares?.H[r] ?? 0];
    const slopes = (terms: number[]) =>
      [0, 1].map((k) => terms[k] * totals[k] + terms[k + 2] * totals[k + 2]);
    const moves = Math.min(...slopes(start)) > 0 && !next.fixed.W[r] && !next.fixed.H[r];
    if (!moves) return after.every((term, k) => agree(term, before[k]));
    const t = start[0] > 0 ? after[0] / start[0] : Math.sqrt(after[2] / start[2]);
    const [up, down] = slopes(after);
    return agree(up, down) && after.every((term, k) => agree(term, start[k] * t ** POWERS[k]));
  });
}
