import { addPieces } from './passes.js';
import { THREADS, type Shader } from './shader.js';
import { SUMMARY } from './summary.js';

// Shaders with a thread for each entry of a factor: component `r` of `line`, found at `at`.

export const entriesOf = (lines: number, rank: number) => ({
  lines,
  rank,
  groups: Math.ceil((lines * rank) / THREADS),
});

export function perEntry(shader: Omit<Shader, 'code'>, body: string): Shader {
  const code = /* wgsl */ `
    ${SUMMARY}
    fn run(group: u32, thread: u32) {
      let at = group * THREADS + thread;
      let line = at / p.rank;
      let r = at % p.rank;
      if (line < p.lines) { ${body} }
    }`;
  return { ...shader, sizes: ['lines', 'rank', ...shader.sizes], code };
}

/** WGSL that finds `pulled`, the sum of `pull` over the pieces of the line. */
export const PULLED = `var pulled = pull[at]; ${addPieces('pulled', 'pull[piece * p.rank + r]')}`;

/** Sets `own` to what a pass has left in `pull`. */
export const COLLECT = perEntry(
  { name: 'collect', reads: ['pull', 'extras'], writes: ['own'], indices: ['extras'], sizes: [] },
  `${PULLED} own[at] = pulled;`,
);

/** `constantSlope` of ../../solvers/losses.ts. If `weighted`, `pull` is the weights' projection. */
export const LINEAR_TERM = perEntry(
  {
    name: 'linear term',
    reads: ['pull', 'extras', 'summary'],
    writes: ['linear'],
    indices: ['extras'],
    sizes: ['side', 'weighted', 'base'],
  },
  /* wgsl */ `
  var sum = summary[cell(SUMS + 1u - p.side, r)];
  if (p.weighted > 0u) {
    ${PULLED}
    let whole = sum * f32(p.base);
    sum = max(whole + pulled, whole * MIN_OBSERVED);
  }
  linear[at] = max(sum + summary[cell(PENALTY + p.side, r)], TINY);`,
);

/** Scales each component of `own` into `result`, which may be `transposed`. */
export const SCALE = perEntry(
  { name: 'scale', reads: ['own', 'scales'], writes: ['result'], sizes: ['transposed'] },
  'result[select(at, r * p.lines + line, p.transposed > 0u)] = own[at] * scales[r];',
);
