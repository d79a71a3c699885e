import { termsOf, type Objective } from '../../../objective/objective.js';
import { MIN_SIZE } from '../../../solvers/shares.js';
import type { Given } from '../../codes/kernels.js';
import { passesOver } from '../dense-passes.js';
import { entriesOf, perEntry } from '../entry-shaders.js';
import type { Gpu } from '../gpu.js';
import { sumLines } from '../half-step.js';
import { createScratch, type Lines } from '../scratch.js';
import { THREADS, type Shader } from '../shader.js';
import { SIDE_ROW, SUMMARY } from '../summary.js';
import { STREAMED } from '../work.js';

// `toShares` of ../../../solvers/shares.ts. The buffer `sizes` has two rows: the sum of each
// component, and its inverse.

const inverse = (x: string, least: number | string) =>
  `select(0.0, 1.0 / max(${x}, ${least}), ${x} > ${least})`;

const perSize = (r: string) => inverse(`summary[cell(SUMS, ${r})]`, MIN_SIZE);

/** An empty component has no sum, and any penalty keeps its code at the floor. Codes start equal. */
const PARTS = perEntry(
  {
    name: 'parts',
    reads: ['dictionary'],
    writes: ['other', 'seen', 'sizes', 'summary'],
    sizes: [],
    reals: ['linear', 'quadratic'],
  },
  /* wgsl */ `
  let perSize = ${perSize('r')};
  other[at] = dictionary[at] * perSize;
  if (line == 0u) {
    summary[cell(SUMS + 1u, r)] = 1.0 / f32(p.rank);
    summary[cell(FREE + 1u, r)] = 1.0;
    summary[cell(LINEAR + 1u, r)] = select(1.0, perSize * p.linear, perSize > 0.0);
    summary[cell(QUADRATIC + 1u, r)] = min(perSize * perSize * p.quadratic, MAX_CURVATURE);
    sizes[r] = summary[cell(SUMS, r)];
    sizes[p.rank + r] = perSize;
  }
  if (r == 0u) {
    var most = 0.0;
    for (var k = 0u; k < p.rank; k++) { most = max(most, dictionary[at + k] * ${perSize('k')}); }
    seen[line] = f32(most > MIN_SHARE);
  }`,
);

/** A workgroup takes a sample. The first also gives the components their new sums. */
const VALUES: Shader = {
  name: 'values',
  reads: ['samples', 'seen', 'sizes'],
  writes: ['values', 'totals', 'summary'],
  sizes: ['length', 'rank'],
  reals: ['beta'],
  code: /* wgsl */ `
    ${SUMMARY}
    var<workgroup> shares: array<f32, THREADS>;

    fn counted(line: u32, entry: u32) -> f32 {
      let v = samples[line * p.length + entry];
      return select(v, 0.0, v < 0.0) * seen[entry];
    }

    fn run(line: u32, thread: u32) {
      var share = 0.0;
      for (var e = thread; e < p.length; e += THREADS) { share += counted(line, e); }
      shares[thread] = share;
      workgroupBarrier();
      var total = 0.0;
      for (var k = 0u; k < THREADS; k++) { total += shares[k]; }
      if (thread == 0u) { totals[line] = total; }
      if (thread < 2u) {
        let logarithm = (f32(thread + 1u) - p.beta) * log(max(total, TINY));
        summary[cell(CORRELATION + p.rank, 2u * line + thread)] = exp(min(logarithm, log(MAX_CURVATURE)));
      }
      for (var r = thread; line == 0u && r < p.rank; r += THREADS) {
        summary[cell(SUMS, r)] = f32(sizes[p.rank + r] > 0.0);
      }
      for (var e = thread; e < p.length; e += THREADS) {
        values[line * p.length + e] = counted(line, e) * ${inverse('total', 'TINY')};
      }
    }`,
};

const conversion = (name: string, value: string) =>
  perEntry(
    { name, reads: ['source', 'totals', 'sizes'], writes: ['result'], sizes: [] },
    `result[at] = ${value};`,
  );

export const TO_SHARES = conversion(
  'to shares',
  `source[at] * sizes[r] * ${inverse('totals[line]', 'TINY')}`,
);
export const FROM_SHARES = conversion(
  'from shares',
  'source[at] * totals[line] * sizes[p.rank + r]',
);
export const BY_TOTALS = conversion('by totals', 'source[at] * totals[line]');

/** Brings the samples and the components to a sum of 1 each, as the lines of a half-step. */
export function toShares(gpu: Gpu, { samples, dictionary }: Given, objective: Objective) {
  const { loss } = objective;
  const [[lines, length], rank] = [samples.shape, dictionary.shape[1]];
  const [values, totals, seen] = [lines * length, lines, length].map((size) => gpu.buffer(size));
  const data: Lines = {
    side: 'H',
    loss,
    lines,
    length,
    own: gpu.buffer(lines * rank),
    other: gpu.buffer(length * rank),
    lineSums: gpu.upload(new Float32Array(lines).fill(1)),
    // Costs are only compared, so they need no constant.
    halfSquares: loss.usesGram ? gpu.buffer(lines) : undefined,
    isScaled: true,
    // Unlike a fit's, these segments do not depend on the number of lines.
    passes: passesOver(gpu, [{ first: 0, lines, values }], length, rank),
  };
  const scratch = createScratch(gpu, rank, [data]);
  const { own, other, passes } = data;
  const args = {
    ...{ ...scratch, own, other, totals, sizes: gpu.buffer(2 * rank), extras: passes.extras },
    ...{ ...entriesOf(lines, rank), beta: loss.degree, side: SIDE_ROW.H, isScaled: 1 },
  };
  const given = { samples: gpu.bufferOf(samples), dictionary: gpu.bufferOf(dictionary) };
  const features = { side: 'W', lines: length, own: given.dictionary } as const;
  gpu.run([
    // The features have no costs, and `seen` stands in with a zero for each.
    ...sumLines(gpu, rank, { ...scratch, costs: seen }, features),
    gpu.bind(
      PARTS,
      { ...args, ...given, ...entriesOf(length, rank), seen, ...termsOf(objective, 'H') },
      STREAMED * Math.max(rank, THREADS),
    ),
    gpu.bind(
      VALUES,
      { ...args, ...given, seen, values, length, groups: lines },
      2 * STREAMED * length,
    ),
  ]);
  const convert = (shader: Shader, source: GPUBuffer, result: GPUBuffer) =>
    gpu.run([gpu.bind(shader, { ...args, source, result })]);
  return { gpu, rank, data, scratch, args, convert };
}

export type Shares = ReturnType<typeof toShares>;
