import { THREADS } from './shader.js';

// Shaders that work on whole lines.
// `lanes` threads share a line, and each takes every `lanes`-th component, one to a slot.

export const SIZES = ['lines', 'rank', 'lanes', 'posStride'];

/** How the threads are shared out among the lines. */
export function threadsByLine(lines: number, rank: number) {
  const lanes = Math.min(rank, THREADS);
  return { lines, rank, lanes, groups: Math.ceil(lines / Math.floor(THREADS / lanes)) };
}

/** WGSL that runs `body` for each of the thread's components `r`, found at `at` in a factor. */
export const each = (body: string) => /* wgsl */ `
  for (var slot = 0u; slot < SLOTS; slot++) {
    let r = lane + slot * p.lanes;
    let at = line * p.rank + r;
    if (live && r < p.rank) { ${body} }
  }`;

export const POS = 'pos[line * p.posStride + r]';

/** In `body`, `lineSum` sums a share over the threads of this thread's line. */
export const perLine = (rank: number, declarations: string, body: string) => /* wgsl */ `
  const SLOTS = ${Math.ceil(rank / THREADS)}u;
  var<workgroup> shares: array<vec4f, THREADS>;
  ${declarations}

  fn lineSum(share: vec4f, thread: u32) -> vec4f {
    workgroupBarrier();
    shares[thread] = share;
    workgroupBarrier();
    let first = thread - thread % p.lanes;
    var sum = vec4f();
    for (var k = first; k < min(first + p.lanes, THREADS); k++) { sum += shares[k]; }
    return sum;
  }

  fn run(group: u32, thread: u32) {
    let rows = THREADS / p.lanes;
    let row = thread / p.lanes;
    let lane = thread % p.lanes;
    let line = group * rows + row;
    let live = row < rows && line < p.lines;
    ${body}
  }`;
