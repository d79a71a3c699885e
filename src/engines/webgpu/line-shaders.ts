import type { Solver } from '../../options/table.js';
import { addPieces } from './passes.js';
import { each, POS, perLine, SIZES } from './per-line.js';
import { only, type Shader } from './shader.js';
import { SUMMARY } from './summary.js';

// The work on each line between passes. It mirrors ../../solvers/.

const WHOLE_POS = `let s = ${POS} + quadratic(r) * own[at];`;

/** WGSL that sets the cost that a candidate has to reach: the line's own, less `gain`. */
const setThreshold = (gain: string) => /* wgsl */ `
  if (live && lane == 0u) {
    ${addPieces('losses[line]', 'losses[piece]')}
    losses[line] = losses[line] + (sums.z - lineSums[line] * f32(p.isKl)) - ${gain};
  }`;

const DIAGONAL_NEWTON = each(/* wgsl */ `
  ${WHOLE_POS}
  let h = own[at];
  let a = neg[at] / s - 1.0;
  let b = curvature[at] / s;
  let shrunk = h * max(h * b / max(h * b - a, TINY), p.epsilon);
  let grown = h + min(a / max(b, TINY), h * p.alpha);
  x[slot] = select(grown, shrunk, a < 0.0);`);

/** An entry whose first step reaches its bound is driven so hard that it stays there. */
const COUPLED_NEWTON = /* wgsl */ `
  var rates: array<f32, SLOTS>;
  var drive: array<f32, SLOTS>;
  var lowest: array<f32, SLOTS>;
  var previous: array<f32, SLOTS>;
  let base = row * p.rank;
  ${each(/* wgsl */ `
    ${WHOLE_POS}
    var overlap = 0.0;
    for (var k = 0u; k < p.rank; k++) { overlap += correlation(k, r); }
    let flattening = select(1.0, clamp(neg[at] / s, 1.0 / MAX_FLATTENING, MAX_FLATTENING), p.isKl > 0u);
    let root = sqrt(max(curvature[at] + quadratic(r), TINY)) / flattening;
    curvature[at] = root;
    rates[slot] = free(r) * INNER_STEP_SIZE / max(overlap, 1.0);
    drive[slot] = (neg[at] - s) / root * (rates[slot] * p.relaxation);
    lowest[slot] = own[at] * root * -MAX_SHRINK;
    x[slot] = max(drive[slot] * 0.5, lowest[slot]);
    if (drive[slot] * 0.5 < lowest[slot]) { drive[slot] = -1.0 / TINY; }`)}
  for (var step = 1u; step < u32(INNER_STEPS); step++) {
    workgroupBarrier();
    ${each('latest[base + r] = x[slot];')}
    workgroupBarrier();
    ${each(/* wgsl */ `
      var slope = 0.0;
      for (var k = 0u; k < p.rank; k++) { slope += latest[base + k] * correlation(k, r); }
      let carried = x[slot] + (x[slot] - previous[slot]) * INNER_MOMENTUM;
      previous[slot] = x[slot];
      x[slot] = max(carried - slope * rates[slot] + drive[slot], lowest[slot]);`)}
  }
  ${each('x[slot] = own[at] + x[slot] / curvature[at];')}
  ${setThreshold('sums.w * SUFFICIENT_GAIN * p.power')}`;

const RESCALE = /* wgsl */ `
  var explained = vec4f();
  ${each(`${WHOLE_POS} explained.x += x[slot] * free(r) * s;`)}
  let scale = select(1.0, sums.y / max(lineSum(explained, thread).x, TINY), p.rescales > 0u);
  ${each('curvature[at] = select(own[at], max(x[slot] * scale, least), free(r) > 0.0);')}`;

/** WGSL that puts in `target` the multiplicative step of the given power. */
const multiply = (target: string, power: string) =>
  each(/* wgsl */ `
    ${WHOLE_POS}
    let grown = own[at] * raised(neg[at] / s, ${power});
    ${target}[at] = select(own[at], max(grown, least), free(r) > 0.0);`);

const CHECKED_MU = `if (p.usualExponent > 0.0) { ${multiply('curvature', 'p.usualExponent')} ${setThreshold('0.0')} }`;

/**
 * Turns the statistics into candidates, in place: `neg` becomes MU's, `curvature` Newton's, and
 * `losses` the cost that the coupled solver's candidate has to reach. Given a `usualExponent`, MU too
 * leaves a candidate in `curvature`, which has to reach the line's own cost.
 */
export function proposeShader(rank: number, solver: Solver): Shader {
  const newton = solver !== 'mu';
  const coupled = solver === 'coupled';
  // The `sums` are what the floor is a share of, the free components' target, the part of the cost
  // that a pass lacks, and MU's certain gain.
  const body = /* wgsl */ `
    ${each(addPieces('neg[at]', 'neg[piece * p.rank + r]'))}
    ${only(newton, each(addPieces('curvature[at]', 'curvature[piece * p.rank + r]')))}
    var sums = vec4f();
    ${each(/* wgsl */ `
      ${WHOLE_POS}
      let h = own[at] * free(r);
      let descent = neg[at] - s;
      let size = select(summary[cell(SUMS + 1u - p.side, r)], s, p.isKl > 0u);
      let price = select(summary[cell(LINEAR + p.side, r)], ${POS}, p.isKl > 0u);
      let rest = own[at] * (price + 0.5 * quadratic(r) * own[at]);
      sums += vec4f(size, h * neg[at], rest, 1.5 * h * descent * (descent / (2.0 * s + neg[at])));`)}
    sums = lineSum(sums, thread);
    let least = lineSums[min(line, p.lines - 1u)] * MIN_SHARE / max(sums.x, TINY);
    var x: array<f32, SLOTS>;
    ${newton ? (coupled ? COUPLED_NEWTON : DIAGONAL_NEWTON) + RESCALE : CHECKED_MU}
    ${multiply('neg', 'p.power')}`;
  const declarations = /* wgsl */ `
    ${SUMMARY}
    var<workgroup> latest: array<f32, SLOTS * THREADS>;
    fn free(r: u32) -> f32 { return summary[cell(FREE + p.side, r)]; }
    fn quadratic(r: u32) -> f32 { return summary[cell(QUADRATIC + p.side, r)]; }
    fn raised(x: f32, power: f32) -> f32 {
      if (power == 1.0 || x <= 0.0) { return x; }
      return pow(x, power);
    }
    fn correlation(k: u32, r: u32) -> f32 { return summary[cell(CORRELATION + k, r)]; }`;
  return {
    name: `${solver} step`,
    reads: ['own', 'pos', 'lineSums', 'extras', 'summary'],
    writes: ['neg', 'curvature', solver !== 'dna' && 'losses'],
    indices: ['extras'],
    sizes: [...SIZES, 'side', 'isKl', 'rescales'],
    reals: ['epsilon', 'alpha', 'relaxation', 'power', 'usualExponent'],
    code: perLine(rank, declarations, body),
  };
}

/**
 * Finds the cost of each pending line of `trial`, or of `all`, from its `losses`. A line that reaches
 * its threshold in `costs`, or any line if this trial is its `last`, leaves its cost there. The others
 * stay pending and move to `fallback`, or `halfway` there. If `strict`, a tie is a miss.
 */
export function acceptShader(rank: number): Shader {
  // A device may assume that there is no NaN when it compares, so `finite` tests the bits.
  const body = /* wgsl */ `
    var isTested = false;
    var threshold = 0.0;
    var sums = vec4f();
    if (live) {
      isTested = p.all > 0u || pending[line] > 0.0;
      threshold = costs[line];
      if (lane == 0u) { sums = vec4f(0.0, losses[line], lineSums[line], 0.0); }
      for (var piece = extras[line] + lane; piece < extras[line + 1u]; piece += p.lanes) {
        sums.y += losses[piece];
      }
    }
    ${each(`sums.x += trial[at] * ${POS};`)}
    storageBarrier();
    sums = lineSum(sums, thread);
    if (!isTested) { return; }
    let cost = sums.y + select(0.0, sums.x - sums.z, p.isKl > 0u);
    let finite = (bitcast<u32>(cost) & 0x7f800000u) != 0x7f800000u;
    let missed = p.last == 0u && !(finite && (cost < threshold || (cost == threshold && p.strict == 0u)));
    if (missed) {
      ${each('trial[at] = select(fallback[at], (fallback[at] + trial[at]) * 0.5, p.halfway > 0u);')}
    }
    if (lane == 0u) {
      pending[line] = f32(missed);
      costs[line] = select(cost, threshold, missed);
    }`;
  return {
    name: 'accept',
    reads: ['fallback', 'losses', 'extras', 'pos', 'lineSums'],
    writes: ['trial', 'costs', 'pending'],
    indices: ['extras'],
    sizes: [...SIZES, 'all', 'last', 'halfway', 'strict', 'isKl'],
    code: perLine(rank, '', body),
  };
}
