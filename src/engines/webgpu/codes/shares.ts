import { kl } from '../../../objective/losses/kl.js';
import { MIN_SIZE } from '../../../solvers/shares.js';
import type { Given } from '../../codes/kernels.js';
import { passesOver } from '../dense-passes.js';
import { entriesOf, perEntry } from '../entry-shaders.js';
import type { Gpu } from '../gpu.js';
import { sumLines } from '../half-step.js';
import { createScratch, type Lines } from '../scratch.js';
import type { Shader } from '../shader.js';

// `toShares` of ../../../solvers/shares.ts. The buffer `pos` has three rows: s, then 1 / each
// component's sum, then that sum.

const inverse = (x: string, least: number | string) =>
  `select(0.0, 1.0 / max(${x}, ${least}), ${x} > ${least})`;

const perSize = (r: string) => inverse(`summary[cell(SUMS, ${r})]`, MIN_SIZE);

const PARTS = perEntry(
  {
    name: 'parts',
    reads: ['dictionary'],
    writes: ['other', 'seen', 'pos', 'summary'],
    sizes: [],
    reals: ['linear'],
  },
  /* wgsl */ `
  let perSize = ${perSize('r')};
  other[at] = dictionary[at] * perSize;
  if (line == 0u) {
    summary[cell(LINEAR + 1u, r)] = perSize * p.linear;
    pos[r] = perSize * p.linear + 1.0;
    pos[p.rank + r] = perSize;
    pos[2u * p.rank + r] = summary[cell(SUMS, r)];
  }
  if (r == 0u) {
    var most = 0.0;
    for (var k = 0u; k < p.rank; k++) { most = max(most, dictionary[at + k] * ${perSize('k')}); }
    seen[line] = f32(most > MIN_SHARE);
  }`,
);

/** A workgroup takes a sample. */
const VALUES: Shader = {
  name: 'values',
  reads: ['samples', 'seen'],
  writes: ['values', 'totals'],
  sizes: ['length'],
  code: /* wgsl */ `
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
      for (var e = thread; e < p.length; e += THREADS) {
        values[line * p.length + e] = counted(line, e) * ${inverse('total', 'TINY')};
      }
    }`,
};

const conversion = (name: string, value: string) =>
  perEntry(
    { name, reads: ['source', 'totals', 'pos'], writes: ['result'], sizes: [] },
    `result[at] = ${value};`,
  );

export const TO_SHARES = conversion(
  'to shares',
  `source[at] * pos[2u * p.rank + r] * ${inverse('totals[line]', 'TINY')}`,
);
export const FROM_SHARES = conversion('from shares', 'source[at] * totals[line] * pos[p.rank + r]');
export const BY_TOTALS = conversion('by totals', 'source[at] * totals[line]');

/** Brings the samples and the components to a sum of 1 each, as the lines of a half-step. */
export function toShares(gpu: Gpu, { samples, dictionary }: Given, linear: number) {
  const [[lines, length], rank] = [samples.shape, dictionary.shape[1]];
  const [values, totals, seen] = [lines * length, lines, length].map((size) => gpu.buffer(size));
  const data: Lines = {
    side: 'H',
    loss: kl,
    lines,
    length,
    own: gpu.buffer(lines * rank),
    other: gpu.buffer(length * rank),
    lineSums: gpu.upload(new Float32Array(lines).fill(1)),
    // Unlike a fit's, these segments do not depend on the number of lines.
    passes: passesOver(gpu, [{ first: 0, lines, values }], length, rank),
  };
  const scratch = { ...createScratch(gpu, rank, [data]), pos: gpu.buffer(3 * rank) };
  const { own, other, passes } = data;
  const args = { ...scratch, own, other, totals, extras: passes.extras, ...entriesOf(lines, rank) };
  const given = { samples: gpu.bufferOf(samples), dictionary: gpu.bufferOf(dictionary) };
  const features = { side: 'W', lines: length, own: given.dictionary } as const;
  gpu.run([
    // The features have no costs, and `seen` stands in with a zero for each.
    ...sumLines(gpu, rank, { ...scratch, costs: seen }, features),
    gpu.bind(PARTS, { ...args, ...given, ...entriesOf(length, rank), seen, linear }),
    gpu.bind(VALUES, { ...given, seen, values, totals, length, groups: lines }),
  ]);
  const convert = (shader: Shader, source: GPUBuffer, result: GPUBuffer) =>
    gpu.run([gpu.bind(shader, { ...args, source, result })]);
  return { gpu, rank, data, scratch, args, convert };
}

export type Shares = ReturnType<typeof toShares>;
