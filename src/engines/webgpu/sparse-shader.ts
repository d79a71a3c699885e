import { passBuffers, skipSettled, type Variant } from './passes.js';
import { only, type Shader } from './shader.js';

/** The entries that a workgroup holds at a time. */
export const STRETCH = 256;

/**
 * A pass over a sparse block. A workgroup takes a batch: either short pieces that together fill
 * one stretch, or one long piece, a stretch at a time. Its threads first share out the entries to
 * find V/Z, then the pairs of piece and component to sum it, so no two write to one place.
 *
 * `starts` holds four lists: where each piece's entries start (`pieces` + 1 numbers), its line,
 * its row in the outputs, and where each batch's pieces start.
 */
export function sparseShader(variant: Variant): Shader {
  const { model, neg, curvature, losses, kind, origin } = variant;

  const findModel = /* wgsl */ `
    while (starts[piece + 1u] <= start + e) { piece++; }
    let ownRow = lineOf(piece) * p.rank;
    var z = 0.0;
    for (var r = 0u; r < p.rank; r++) {
      z += (own[ownRow + r] ${only(origin, '- origin[ownRow + r]')}) * other[row + r];
    }`;

  const weigh = /* wgsl */ `
    ${only(neg, 'ratios[e] = v * z;')}
    ${only(curvature, 'curvs[e] = v;')}
    ${only(losses, 'terms[e] = 0.5 * v * z * z;')}`;

  const compare = /* wgsl */ `
    let model = max(z, TINY);
    let ratio = v / model;
    ${only(neg, 'ratios[e] = ratio;')}
    ${only(curvature, 'curvs[e] = min(ratio / model, MAX_CURVATURE);')}
    ${only(losses, 'terms[e] = v * log(max(ratio, TINY));')}`;

  const add = (target: string, sum: string) =>
    `${target} = select(0.0, ${target}, start > begin) + ${sum};`;

  const combine = /* wgsl */ `
    for (var pair = thread; pair < (bottom - top) * p.rank; pair += THREADS) {
      let piece = top + pair / p.rank;
      let held = entriesOf(piece, start);
      let r = pair % p.rank;
      var negSum = 0.0;
      var curvSum = 0.0;
      for (var e = held.x; e < held.y; e++) {
        let o = other[rows[e] + r];
        negSum += ratios[e] * o;
        ${only(curvature, 'curvSum += curvs[e] * (o * o);')}
      }
      let at = outputOf(piece) * p.rank + r;
      ${add('neg[at]', 'negSum')}
      ${only(curvature, add('curvature[at]', 'curvSum'))}
    }`;

  const sumLogs = /* wgsl */ `
    if (top + thread < bottom) {
      let held = entriesOf(top + thread, start);
      var sum = 0.0;
      for (var e = held.x; e < held.y; e++) { sum += terms[e]; }
      ${add('losses[outputOf(top + thread)]', 'sum')}
    }`;

  // `entriesOf` is the part of the stretch from `start` that belongs to a piece. Empty lines take
  // one turn of the loop too, to write their zeros.
  const code = /* wgsl */ `
    const STRETCH = ${STRETCH}u;
    var<workgroup> rows: array<u32, STRETCH>;
    var<workgroup> ratios: array<f32, STRETCH>;
    var<workgroup> curvs: array<f32, STRETCH>;
    var<workgroup> terms: array<f32, STRETCH>;

    fn lineOf(piece: u32) -> u32 { return starts[p.pieces + 1u + piece]; }
    fn outputOf(piece: u32) -> u32 { return starts[2u * p.pieces + 1u + piece]; }

    fn entriesOf(piece: u32, start: u32) -> vec2u {
      let bounds = vec2u(starts[piece], starts[piece + 1u]);
      return clamp(bounds, vec2u(start), vec2u(start + STRETCH)) - start;
    }

    fn run(group: u32, thread: u32) {
      let top = starts[3u * p.pieces + 1u + group];
      let bottom = starts[3u * p.pieces + 2u + group];
      ${skipSettled(variant, 'lineOf(top)', 'lineOf(bottom - 1u)')}
      let begin = starts[top];
      let end = starts[bottom];
      var piece = top;
      for (var start = begin; start < max(end, begin + 1u); start += STRETCH) {
        for (var e = thread; e < min(STRETCH, end - start); e += THREADS) {
          let row = indices[start + e] * p.rank;
          let v = values[start + e];
          ${only(neg, 'rows[e] = row;')}
          ${model ? findModel + (kind ? weigh : compare) : 'ratios[e] = v;'}
        }
        workgroupBarrier();
        ${only(neg, combine)}
        ${only(losses, sumLogs)}
        workgroupBarrier();
      }
    }`;

  return {
    name: 'sparse pass',
    ...passBuffers(variant, ['starts', 'indices', 'values']),
    indices: ['starts', 'indices'],
    sizes: ['rank', 'pieces', 'all'],
    code,
  };
}
