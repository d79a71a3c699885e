import type { Solver } from '../../options/table.js';
import { addPieces } from './passes.js';
import { each, POS, perLine, SIZES } from './per-line.js';
import { only, type Shader } from './shader.js';
import { SUMMARY, TERM_SIZES, TERMS } from './summary.js';

// The work on each line between passes. It mirrors ../../solvers/.

const WHOLE_POS = `let s = ${POS} + quadratic(line, r) * own[at];`;

/** Whether the costs that passes find lack Σz − Σv. */
const LACKS_SUMS = '(p.isKl > p.byResiduals)';

/** Keeps neg − s in `drive`. A centred pass has left that in `neg`, less the penalties' part. */
const FIND_DESCENT = /* wgsl */ `
  var drive: array<f32, SLOTS>;
  ${each(/* wgsl */ `
    ${WHOLE_POS}
    drive[slot] = neg[at] - s;
    if (p.byResiduals > 0u) {
      drive[slot] = neg[at] - (linear(line, r) + quadratic(line, r) * own[at]);
      neg[at] = max(s + drive[slot], 0.0);
    }`)}`;

/** WGSL that runs `body` for each component, with `image` the line's `values` times C. */
const timesC = (values: string, body: string) => /* wgsl */ `
  workgroupBarrier();
  ${each(`latest[row * p.rank + r] = ${values}[slot];`)}
  workgroupBarrier();
  ${each(/* wgsl */ `
    var image = 0.0;
    for (var k = 0u; k < p.rank; k++) { image += latest[row * p.rank + k] * correlation(k, r); }
    ${body}`)}`;

/** WGSL that sets the cost that a candidate has to reach: the line's own, less `gain`. */
const setThreshold = (gain: string) => /* wgsl */ `
  if (live && lane == 0u) {
    ${addPieces('losses[line]', 'losses[piece]')}
    losses[line] = losses[line] + (sums.z - lineSums[line] * f32(${LACKS_SUMS})) - ${gain};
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
const HEAVY_BALL = /* wgsl */ `
  var rates: array<f32, SLOTS>;
  var bias: array<f32, SLOTS>;
  var previous: array<f32, SLOTS>;
  ${each(/* wgsl */ `
    var overlap = 0.0;
    for (var k = 0u; k < p.rank; k++) { overlap += correlation(k, r); }
    rates[slot] = free(r) * INNER_STEP_SIZE / max(overlap, 1.0);
    let first = drive[slot] * rates[slot] * 0.5;
    x[slot] = max(first, lowest[slot]);
    bias[slot] = select(first * 2.0, -1.0 / TINY, first < lowest[slot]);`)}
  for (var step = 1u; step < u32(INNER_STEPS); step++) {
    ${timesC(
      'x',
      /* wgsl */ `
      let carried = x[slot] + (x[slot] - previous[slot]) * INNER_MOMENTUM;
      previous[slot] = x[slot];
      x[slot] = max(carried - image * rates[slot] + bias[slot], lowest[slot]);`,
    )}
  }`;

/** Meanwhile `x` is the room above the bounds, and `drive` the slope. */
const CONJUGATE_GRADIENTS = /* wgsl */ `
  var square = vec4f();
  var direction: array<f32, SLOTS>;
  var images: array<f32, SLOTS>;
  ${timesC(
    'x',
    /* wgsl */ `
    square.x += drive[slot] * drive[slot];
    drive[slot] = image - drive[slot];
    x[slot] = max(max(x[slot] - lowest[slot], select(0.0, 2.0 * TINY, drive[slot] < 0.0)) * free(r), TINY);`,
  )}
  let leastCurve = max(lineSum(square, thread).x * LEAST_CURVE, TINY);
  var carry = 0.0;
  for (var step = 0u; step < p.conjugateSteps; step++) {
    square = vec4f();
    ${each('images[slot] = drive[slot] * f32(x[slot] > TINY); square.x += images[slot] * images[slot];')}
    let size = lineSum(square, thread).x;
    ${each('direction[slot] = images[slot] + direction[slot] * (size * carry);')}
    square = vec4f();
    ${timesC(
      'direction',
      /* wgsl */ `
      images[slot] = image;
      square.x += direction[slot] * image;
      square.y = max(square.y, direction[slot] / x[slot]);`,
    )}
    let whole = size / max(lineSum(square, thread).x, leastCurve);
    var reach = 0.0;
    for (var k = thread - lane; k < min(thread - lane + p.lanes, THREADS); k++) {
      reach = max(reach, whole * shares[k].y);
    }
    let length = whole / max(reach / PAST_BOUND, 1.0);
    ${each('x[slot] = max(x[slot] - direction[slot] * length, TINY); drive[slot] -= images[slot] * length;')}
    carry = f32(reach <= 1.0) / (size + leastCurve);
  }
  ${each('x[slot] += lowest[slot];')}`;

const COUPLED_NEWTON = /* wgsl */ `
  var lowest: array<f32, SLOTS>;
  ${each(/* wgsl */ `
    ${WHOLE_POS}
    let flattening = select(1.0, clamp(neg[at] / s, 1.0 / MAX_FLATTENING, MAX_FLATTENING), p.isKl > 0u);
    let root = sqrt(max(curvature[at] + quadratic(line, r), TINY)) / flattening;
    curvature[at] = root;
    drive[slot] *= p.relaxation / root;
    lowest[slot] = own[at] * root * -MAX_SHRINK;`)}
  ${HEAVY_BALL}
  if (p.conjugateSteps > 0u) { ${CONJUGATE_GRADIENTS} }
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
    ${only(coupled, FIND_DESCENT)}
    var sums = vec4f();
    ${each(/* wgsl */ `
      ${WHOLE_POS}
      let h = own[at] * free(r);
      let descent = neg[at] - s;
      let size = select(summary[cell(SUMS + 1u - p.side, r)] + linear(line, r) + sqrt(quadratic(line, r)), s, p.isKl > 0u);
      let price = select(linear(line, r), ${POS}, ${LACKS_SUMS});
      let rest = own[at] * (price + 0.5 * quadratic(line, r) * own[at]);
      sums += vec4f(size, h * neg[at], rest, 1.5 * h * descent * (descent / (2.0 * s + neg[at])));`)}
    sums = lineSum(sums, thread);
    let least = lineSums[min(line, p.lines - 1u)] * MIN_SHARE / max(sums.x, TINY);
    var x: array<f32, SLOTS>;
    ${newton ? (coupled ? COUPLED_NEWTON : DIAGONAL_NEWTON) + RESCALE : CHECKED_MU}
    ${multiply('neg', 'p.power')}`;
  const declarations = /* wgsl */ `
    ${SUMMARY}
    ${TERMS}
    var<workgroup> latest: array<f32, SLOTS * THREADS>;
    fn free(r: u32) -> f32 { return summary[cell(FREE + p.side, r)]; }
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
    sizes: [...SIZES, ...TERM_SIZES, 'isKl', 'byResiduals', 'rescales', 'conjugateSteps'],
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
    let cost = sums.y + select(0.0, sums.x - sums.z, ${LACKS_SUMS});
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
    sizes: [...SIZES, 'all', 'last', 'halfway', 'strict', 'isKl', 'byResiduals'],
    code: perLine(rank, '', body),
  };
}
