import { addPieces } from './passes.js';
import { THREADS, type Shader } from './shader.js';
import { SUMMARY, TERM_SIZES, TERMS } from './summary.js';

// Shaders with a thread for each entry of a factor: component `r` of `line`, found at `at`.

export const entriesOf = (lines: number, rank: number) => ({
  lines,
  rank,
  groups: Math.ceil((lines * rank) / THREADS),
});

export function perEntry(shader: Omit<Shader, 'code'>, body: string, declarations = ''): Shader {
  const code = /* wgsl */ `
    ${SUMMARY}
    ${declarations}
    fn run(group: u32, thread: u32) {
      let at = group * THREADS + thread;
      let line = at / p.rank;
      let r = at % p.rank;
      if (line < p.lines) { ${body} }
    }`;
  return { ...shader, sizes: ['lines', 'rank', ...shader.sizes], code };
}

/** WGSL that finds `negSum`, the sum of `neg` over the pieces of the line. */
export const SUM_NEG = `var negSum = neg[at]; ${addPieces('negSum', 'neg[piece * p.rank + r]')}`;

/** Sets `own` to what a pass has left in `neg`. */
export const COLLECT = perEntry(
  { name: 'collect', reads: ['neg', 'extras'], writes: ['own'], indices: ['extras'], sizes: [] },
  `${SUM_NEG} own[at] = negSum;`,
);

/** `constantSlope` of ../../solvers/gradient.ts. If `weighted`, `neg` is the weights' projection. */
export const FIND_POS = perEntry(
  {
    name: 'linear term',
    reads: ['neg', 'extras', 'summary'],
    writes: ['pos'],
    indices: ['extras'],
    sizes: [...TERM_SIZES, 'weighted', 'base'],
  },
  /* wgsl */ `
  var sum = summary[cell(SUMS + 1u - p.side, r)];
  if (p.weighted > 0u) {
    ${SUM_NEG}
    let whole = sum * f32(p.base);
    sum = max(whole + negSum, whole * MIN_OBSERVED);
  }
  pos[at] = max(sum + linear(line, r), TINY);`,
  TERMS,
);

/** Scales each component of `own` into `result`, which may be `transposed`. */
export const SCALE = perEntry(
  { name: 'scale', reads: ['own', 'scales'], writes: ['result'], sizes: ['transposed'] },
  'result[select(at, r * p.lines + line, p.transposed > 0u)] = own[at] * scales[r];',
);
