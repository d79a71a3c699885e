import { OVERLAP_WEIGHT } from './beta.js';
import type { Shader } from './shader.js';
import { SUMMARY } from './summary.js';

// The shaders that fill the summary. A sum over all lines takes two dispatches: in the first, each
// workgroup leaves the sum of `span` lines in `partial`.

/** `lanes` threads share a row, and the threads of one lane share the rows. */
const sumColumns = (load: string, store: string) => /* wgsl */ `
  ${SUMMARY}
  var<workgroup> shares: array<f32, THREADS>;

  fn run(group: u32, thread: u32) {
    let lanes = min(p.rank + 1u, THREADS);
    let rows = THREADS / lanes;
    let end = min((group + 1u) * p.span, p.lines);
    for (var first = 0u; first <= p.rank; first += lanes) {
      let r = first + thread % lanes;
      let live = thread < rows * lanes && r <= p.rank;
      var sum = 0.0;
      for (var line = group * p.span + thread / lanes; live && line < end; line += rows) { ${load} }
      workgroupBarrier();
      shares[thread] = sum;
      workgroupBarrier();
      if (live && thread < lanes) {
        for (var row = 1u; row < rows; row++) { sum += shares[thread + row * lanes]; }
        ${store}
      }
    }
  }`;

/**
 * Sums each component of `own`, and the `costs`. With `adopt`, `own` first becomes `trial`. With
 * `squared`, the sums are of the squares, and the summary keeps its cost.
 */
export const PARTIAL_SUMS: Shader = {
  name: 'partial sums',
  reads: ['trial', 'costs'],
  writes: ['own', 'partial'],
  sizes: ['rank', 'lines', 'span', 'adopt', 'squared'],
  code: sumColumns(
    /* wgsl */ `
    if (r == p.rank) { sum += costs[line]; continue; }
    let at = line * p.rank + r;
    if (p.adopt > 0u) { own[at] = trial[at]; }
    sum += own[at] * select(1.0, own[at], p.squared > 0u);`,
    'partial[group * (p.rank + 1u) + r] = sum;',
  ),
};

export const SUMS: Shader = {
  name: 'sums',
  reads: ['partial'],
  writes: ['summary'],
  sizes: ['rank', 'lines', 'span', 'side', 'squared'],
  code: sumColumns(
    'sum += partial[line * (p.rank + 1u) + r];',
    /* wgsl */ `
    if (r < p.rank) { summary[cell(select(SUMS, SQUARES, p.squared > 0u) + p.side, r)] = sum; }
    else if (p.squared == 0u) { summary[0] = sum; }`,
  ),
};

/** The side of the square of overlaps that a workgroup finds, 4×4 to a thread. */
export const OVERLAP_TILE = 32;

/** The overlaps of `correlation` in ../../solvers/coupled.ts, over the `lines` of `other`. */
export const PARTIAL_OVERLAPS: Shader = {
  name: 'partial overlaps',
  reads: ['other', 'summary'],
  writes: ['partial'],
  sizes: ['rank', 'lines', 'span', 'tiles', 'side'],
  reals: ['beta', 'dispersion'],
  code: /* wgsl */ `
    ${SUMMARY}
    var<workgroup> weights: array<f32, THREADS>;

    ${OVERLAP_WEIGHT}

    fn quad(line: u32, first: u32) -> vec4f {
      let at = line * p.rank + min(first + vec4u(0, 1, 2, 3), vec4u(p.rank - 1u));
      return vec4f(other[at.x], other[at.y], other[at.z], other[at.w]);
    }

    fn run(group: u32, thread: u32) {
      let row = group / p.tiles % p.tiles * ${OVERLAP_TILE}u + thread / 8u * 4u;
      let column = group % p.tiles * ${OVERLAP_TILE}u + thread % 8u * 4u;
      let segment = group / p.tiles / p.tiles;
      let end = min((segment + 1u) * p.span, p.lines);
      var sums = mat4x4f();
      for (var start = segment * p.span; start < end; start += THREADS) {
        let at = min(start + thread, end - 1u) * p.rank;
        var size = 0.0;
        for (var r = 0u; r < p.rank; r++) { size += other[at + r] * summary[cell(SUMS + p.side, r)]; }
        workgroupBarrier();
        weights[thread] = weightOf(max(size, TINY));
        workgroupBarrier();
        if (max(row, column) < p.rank) {
          var part = mat4x4f();
          for (var e = 0u; e < min(THREADS, end - start); e++) {
            let a = quad(start + e, row) * weights[e];
            let b = quad(start + e, column);
            part += mat4x4f(a.x * b, a.y * b, a.z * b, a.w * b);
          }
          sums += part;
        }
      }
      for (var k = 0u; k < 16u; k++) {
        let at = vec2u(row + k / 4u, column + k % 4u);
        if (max(at.x, at.y) < p.rank) {
          partial[(segment * p.rank + at.x) * p.rank + at.y] = sums[k / 4u][k % 4u];
        }
      }
    }`,
};

/** Keeps the overlaps in `gram`, and normalises them once `quadraticShare` of the quadratic term is on the diagonal. */
export const CORRELATION: Shader = {
  name: 'correlation',
  reads: ['partial'],
  writes: ['summary', 'gram'],
  sizes: ['rank', 'segments', 'side'],
  reals: ['quadraticShare'],
  code: /* wgsl */ `
    ${SUMMARY}
    fn run(group: u32, thread: u32) {
      let row = (group * THREADS + thread) / p.rank;
      let column = (group * THREADS + thread) % p.rank;
      if (row >= p.rank) { return; }
      var sums = vec3f();
      for (var segment = 0u; segment < p.segments; segment++) {
        let at = (segment * p.rank + vec3u(row, row, column)) * p.rank + vec3u(column, row, column);
        sums += vec3f(partial[at.x], partial[at.y], partial[at.z]);
      }
      gram[row * p.rank + column] = sums.x;
      let quadratic = vec2f(summary[cell(QUADRATIC + p.side, row)], summary[cell(QUADRATIC + p.side, column)]);
      sums += vec3f(select(0.0, quadratic.x, row == column), quadratic) * p.quadraticShare;
      let lengths = sqrt(max(sums.yz, vec2f(TINY)));
      summary[cell(CORRELATION + row, column)] = sums.x / lengths.x / lengths.y;
    }`,
};
