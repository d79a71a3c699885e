import { BETA_FUNCTIONS } from './beta.js';
import { passBuffers, skipSettled, type Variant } from './passes.js';
import { only, type Shader } from './shader.js';

/** The side of a tile: lines, entries and components are all taken this many at a time. */
export const TILE = 32;

/** The most components whose sums one workgroup keeps: more would spill its registers. */
const SLICE = 128;

/** The workgroups among which the components are shared. Each computes the model. */
export const slicesOf = (rank: number) => Math.ceil(rank / SLICE);

/** The work of a workgroup on each entry of its lines. A logarithm or a power counts as a tile's side. */
export function workPerEntry(rank: number, { model, direction, neg, curvature }: Variant): number {
  const kept = TILE * Math.ceil(rank / TILE / slicesOf(rank));
  return TILE * (TILE + rank * (+!!model + +!!direction) + kept * (+!!neg + +!!curvature));
}

/**
 * A pass over a dense block. A workgroup takes TILE lines along one segment of their entries, a
 * tile at a time, so Z and V/Z exist only in workgroup memory. Its threads form an 8×8 grid, and
 * thread (x, y) holds the 4×4 products of lines y + 8i with entries x + 8j, or with components
 * 4x + j. Each segment of a line is one of its pieces. A dispatch takes a `stretch` of it, after
 * the entries that are `done`.
 */
export function denseShader(rank: number, variant: Variant): Shader {
  const { model, neg, curvature, losses, direction, store, kind } = variant;
  const chunks = Math.ceil(rank / TILE);
  const loader = (name: string, factor: string, tile: string) => /* wgsl */ `
    fn ${name}(first: u32, end: u32, chunk: u32, x: u32, y: u32) {
      let r = chunk * TILE + 4u * x;
      for (var row = y; row < TILE; row += 8u) {
        var quad = vec4f();
        if (first + row < end && r < p.rank) {
          let at = (first + row) * p.rank + r;
          let last = p.rank - 1u - r;
          let loaded = vec4f(${[0, 1, 2, 3].map((j) => `${factor}[at + min(${j}u, last)]`)});
          quad = select(quad, loaded, r + vec4u(0, 1, 2, 3) < vec4u(p.rank));
        }
        tiles[place(${tile}, row, x)] = quad;
      }
    }`;

  const findModel = /* wgsl */ `
    var z = mat4x4f();
    var slopes = mat4x4f();
    for (var chunk = 0u; chunk < CHUNKS; chunk++) {
      workgroupBarrier();
      if (CHUNKS > 1u || start == begin) {
        loadOwn(p.first + top, p.first + p.lines, chunk, x, y);
        ${only(direction, 'loadDirection(p.first + top, p.first + p.lines, chunk, x, y);')}
      }
      loadOther(start, end, chunk, x, y);
      workgroupBarrier();
      let quads = min(8u, (p.rank - chunk * TILE + 3u) / 4u);
      for (var quad = 0u; quad < quads; quad++) {
        let o = transpose(four(OTHER, x, quad));
        z += o * four(OWN, y, quad);
        ${only(direction, 'slopes += o * four(DIRECTION, y, quad);')}
      }
    }`;

  const storeEntries = /* wgsl */ `
    for (var j = 0u; j < 4u; j++) {
      let line = top + row;
      let entry = start + x + 8u * j;
      if (line < p.lines && entry < end) { ${store} }
    }`;

  // A device's logarithm has few digits near 1, so there a series takes its place.
  const sumKl = /* wgsl */ `
    var terms = v * log(max(ratio, vec4f(TINY)));
    if (p.byResiduals > 0u) {
      let t = (v - model) / (v + model);
      let near = t * (v - model + v * t * t * (2.0 / 3.0 + t * t * (0.4 + t * t * 2.0 / 7.0)));
      terms = select(terms + (z[i] - v), near, abs(t) < vec4f(0.1));
    }
    lossSums[i] += dot(terms, vec4f(1.0));`;

  const compare = /* wgsl */ `
    let model = max(z[i], vec4f(TINY));
    let ratio = v / model;
    let curv = min(ratio / model, vec4f(MAX_CURVATURE));
    ${only(neg, 'tiles[place(RATIO, row, x)] = ratio - f32(p.isCentred);')}
    ${only(curvature, 'tiles[place(CURV, row, x)] = curv;')}
    ${only(losses, sumKl)}`;

  // `slopesAt` of ../../solvers/implicit.ts.
  const compareExactly = /* wgsl */ `
    let model = max(z[i], vec4f(TINY));
    let ratio = v / model;
    let power = min(slopeAt(model), vec4f(1.0 / MIN_SHARE));
    let descent = min((ratio - 1.0) * power, vec4f(1.0 / TINY));
    let mixed = select(p.beta - 1.0 + (2.0 - p.beta) * ratio, vec4f(1.0), p.isExpected > 0u);
    let curv = min(mixed * min(power / model, vec4f(MAX_CURVATURE)), vec4f(MAX_CURVATURE));
    let slope = slopes[i];
    ${only(neg, `tiles[place(RATIO, row, x)] = ${direction ? 'slope * curv' : 'descent'};`)}
    ${only(curvature, 'tiles[place(CURV, row, x)] = abs(curv);')}
    ${only(store, storeEntries)}`;

  // The data is weight times value.
  const compareByBeta = /* wgsl */ `
    let model = max(z[i], vec4f(TINY));
    let value = v / max(m, vec4f(TINY));
    let slope = m * slopeAt(model);
    let ratio = select(min((value - f32(p.isCentred) * model) / model * slope, vec4f(1.0 / TINY)), slope, p.lossPos > 0u);
    ${only(neg, 'tiles[place(RATIO, row, x)] = ratio;')}
    ${only(curvature, 'tiles[place(CURV, row, x)] = min(slope / model, vec4f(MAX_CURVATURE));')}
    ${only(losses, 'lossSums[i] += dot(entryCosts(value, model, m, slope), vec4f(1.0));')}`;

  const loadWeights = /* wgsl */ `
    m = vec4f(f32(p.base));
    if (p.weighted > 0u) { m += vec4f(weights[at.x], weights[at.y], weights[at.z], weights[at.w]); }
    m = select(vec4f(), m, entries < vec4u(end));`;

  const combine = /* wgsl */ `
    for (var kept = 0u; kept < KEPT; kept++) {
      if (${model ? 'CHUNKS > 1u' : 'true'}) {
        workgroupBarrier();
        loadOther(start, end, slice * KEPT + kept, x, y);
      }
      workgroupBarrier();
      var negSum = mat4x4f();
      var curvSum = mat4x4f();
      for (var e = 0u; e < 8u; e++) {
        let o = four(OTHER, e, x);
        negSum += o * four(RATIO, y, e);
        ${only(curvature, 'curvSum += squared(o) * four(CURV, y, e);')}
      }
      negs[kept] += negSum;
      ${only(curvature, 'curvs[kept] += curvSum;')}
    }`;

  const add = (target: string, sum: string) =>
    `${target} = select(0.0, ${target}, p.done > 0u) + ${sum};`;

  const storeSums = /* wgsl */ `
    for (var kept = 0u; kept < KEPT; kept++) {
      for (var k = 0u; k < 16u; k++) {
        let row = y + 8u * (k / 4u);
        let r = (slice * KEPT + kept) * TILE + 4u * x + k % 4u;
        if (top + row < p.lines && r < p.rank) {
          let at = pieceOf(top + row, segment) * p.rank + r;
          ${add('neg[at]', 'negs[kept][k / 4u][k % 4u]')}
          ${only(curvature, add('curvature[at]', 'curvs[kept][k / 4u][k % 4u]'))}
        }
      }
    }`;

  const storeLosses = /* wgsl */ `
    workgroupBarrier();
    tiles[thread] = lossSums;
    workgroupBarrier();
    if (slice == 0u && thread < TILE && top + thread < p.lines) {
      var total = vec4f();
      for (var e = 0u; e < 8u; e++) { total += tiles[8u * x + e]; }
      ${add('losses[pieceOf(top + thread, segment)]', 'total[y]')}
    }`;

  // There are four tiles, each of 32 rows of 8 quads: 16 KiB, which every device has. In `place`,
  // each row orders its quads differently, so that a column of them spans the memory banks. `four`
  // gives one quad from each of the rows row + 8i, as columns.
  const code = /* wgsl */ `
    const TILE = ${TILE}u;
    const CHUNKS = ${chunks}u;
    const KEPT = ${Math.ceil(chunks / slicesOf(rank))}u;

    var<workgroup> tiles: array<vec4f, ${curvature || direction ? 1024 : neg ? 768 : 512}>;
    const OWN = 0u;
    const OTHER = 256u;
    const RATIO = 512u;
    const CURV = 768u;
    const DIRECTION = CURV;

    fn place(tile: u32, row: u32, quad: u32) -> u32 {
      return tile + 8u * row + (quad ^ (row % 8u));
    }

    fn four(tile: u32, row: u32, quad: u32) -> mat4x4f {
      let at = place(tile, row, quad);
      return mat4x4f(tiles[at], tiles[at + 64u], tiles[at + 128u], tiles[at + 192u]);
    }

    fn pieceOf(row: u32, segment: u32) -> u32 {
      let line = p.first + row;
      return select(p.allLines + line * (p.segments - 1u) + segment - 1u, line, segment == 0u);
    }

    fn squared(m: mat4x4f) -> mat4x4f {
      return mat4x4f(m[0] * m[0], m[1] * m[1], m[2] * m[2], m[3] * m[3]);
    }

    ${only(kind, BETA_FUNCTIONS)}
    ${only(model, loader('loadOwn', 'own', 'OWN'))}
    ${only(direction, loader('loadDirection', 'direction', 'DIRECTION'))}
    ${loader('loadOther', 'other', 'OTHER')}

    fn run(group: u32, thread: u32) {
      let x = thread % 8u;
      let y = thread / 8u;
      let slice = group % p.slices;
      let segment = group / p.slices % p.segments;
      let top = group / p.slices / p.segments * TILE;
      let begin = segment * p.span + p.done;
      let end = min(min(begin + p.stretch, (segment + 1u) * p.span), p.length);
      ${skipSettled(variant, 'p.first + top', 'p.first + min(top + TILE, p.lines) - 1u')}

      var negs: array<mat4x4f, KEPT>;
      var curvs: array<mat4x4f, KEPT>;
      var lossSums = vec4f();
      for (var start = begin; start < end; start += TILE) {
        ${model ? findModel : 'workgroupBarrier();'}
        for (var i = 0u; i < 4u; i++) {
          let row = y + 8u * i;
          var v = vec4f();
          var m = vec4f();
          if (top + row < p.lines) {
            let entries = start + x + vec4u(0, 8, 16, 24);
            let at = (top + row) * p.length + min(entries, vec4u(end - 1u));
            let loaded = vec4f(values[at.x], values[at.y], values[at.z], values[at.w]);
            v = select(v, loaded, entries < vec4u(end));
            ${only(kind === 'beta', loadWeights)}
          }
          ${kind === 'exact' ? compareExactly : kind ? compareByBeta : model ? compare : 'tiles[place(RATIO, row, x)] = v;'}
        }
        ${only(neg, combine)}
      }
      ${only(neg, storeSums)}
      ${only(losses, storeLosses)}
    }`;

  return {
    name: 'dense pass',
    ...passBuffers(variant, ['values']),
    sizes: [
      'rank',
      'first',
      'lines',
      'allLines',
      'length',
      'slices',
      'segments',
      'span',
      'done',
      'stretch',
      'all',
      'byResiduals',
      'isCentred',
    ].concat(kind ? ['weighted', 'base', 'lossPos', 'isExpected'] : []),
    reals: kind && ['beta', 'dispersion'],
    code,
  };
}
