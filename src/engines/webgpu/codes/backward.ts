import { DAMPING, FLATTEST, SOLVE_STEPS } from '../../../solvers/implicit-constants.js';
import { passesOver } from '../dense-passes.js';
import { entriesOf, perEntry, SUM_NEG } from '../entry-shaders.js';
import { addPieces, VARIANTS, type Variant } from '../passes.js';
import { each, perLine, threadsByLine, SIZES } from '../per-line.js';
import { THREADS, type Shader } from '../shader.js';
import { TERM_SIZES, TERMS } from '../summary.js';
import { STREAMED } from '../work.js';
import { BY_TOTALS, type Shares } from './shares.js';

// The implicit gradient of ../../../solvers/implicit.ts. Each function expects the codes, as
// shares, in `own`.

const SLOPES: Variant = { kind: 'exact', model: true, neg: true, curvature: true };
const ALONG: Variant = { kind: 'exact', model: true, direction: true };
const HESSIAN: Variant = { ...ALONG, neg: true };

const TO_SAMPLES: Variant = {
  ...ALONG,
  store: /* wgsl */ `
    let size = max(model[j] / slopeAt(model)[j], TINY);
    result[line * p.length + entry] = select(0.0, slope[j] / size, v[j] > 0.0);`,
};

/** For each feature, what multiplies each sample's u, and then each sample's h. */
const TO_DICTIONARY: Variant = {
  ...ALONG,
  store: /* wgsl */ `
    result[2u * entry * p.lines + line] = descent[j];
    result[(2u * entry + 1u) * p.lines + line] = -slope[j] * curv[j];`,
};

/** The four numbers that the solve keeps in `state` for each entry. */
const [EXTRA, DIAGONAL, REST, LARGEST] = [0, 1, 2, 3].map((k) => `state[4u * at + ${k}u]`);

const DIAGONALS = perEntry(
  {
    name: 'diagonals',
    reads: ['own', 'neg', 'curvature', 'extras', 'summary'],
    writes: ['state'],
    indices: ['extras'],
    sizes: TERM_SIZES,
  },
  /* wgsl */ `
  ${SUM_NEG}
  var curvSum = curvature[at];
  ${addPieces('curvSum', 'curvature[piece * p.rank + r]')}
  let slack = abs(linear(line, r) + quadratic(line, r) * own[at] - negSum) / max(own[at], TINY);
  ${EXTRA} = min(slack, MAX_CURVATURE) + curvSum * ${DAMPING} + quadratic(line, r);
  ${DIAGONAL} = max(curvSum + ${EXTRA}, TINY);`,
  TERMS,
);

/** The solve squares its right side, which may be of any size, so that is brought to at most 1. */
const RIGHT = `upstream[at] * sizes[p.rank + r] / max(${LARGEST}, TINY)`;

const START = perEntry(
  { name: 'solve start', reads: ['sizes', 'upstream'], writes: ['state', 'direction'], sizes: [] },
  /* wgsl */ `
  var largest = 0.0;
  for (var k = 0u; k < p.rank; k++) {
    largest = max(largest, abs(upstream[line * p.rank + k] * sizes[p.rank + k]));
  }
  ${LARGEST} = largest;
  ${REST} = ${RIGHT};
  direction[at] = ${REST} / ${DIAGONAL};`,
);

/** One step of conjugate gradients, from the Hessian's product with `direction` in `neg`. */
function solveStep(rank: number): Shader {
  const body = /* wgsl */ `
    var image: array<f32, SLOTS>;
    var last = vec4f();
    ${each(/* wgsl */ `
      ${SUM_NEG}
      image[slot] = negSum + ${EXTRA} * direction[at];
      last.x += ${REST} * (${REST} / ${DIAGONAL});
      last.y += direction[at] * image[slot];`)}
    last = lineSum(last, thread);
    let length = select(0.0, last.x / max(last.y, TINY), p.isConvex > 0u || last.y > TINY);
    var size = vec4f();
    ${each(/* wgsl */ `
      solution[at] += direction[at] * length;
      ${REST} -= image[slot] * length;
      size.x += ${REST} * (${REST} / ${DIAGONAL});`)}
    let carried = lineSum(size, thread).x / max(last.x, TINY);
    ${each(`direction[at] = ${REST} / ${DIAGONAL} + direction[at] * carried;`)}`;
  return {
    name: 'solve step',
    reads: ['neg', 'extras'],
    writes: ['state', 'direction', 'solution'],
    indices: ['extras'],
    sizes: [...SIZES, 'isConvex'],
    code: perLine(rank, '', body),
  };
}

/** Gives u its size. Unless the cost is convex, `neg` is the expected Hessian times the solution. */
function solveEnd(rank: number): Shader {
  const body = /* wgsl */ `
    var curves = vec4f();
    ${each(/* wgsl */ `
      ${SUM_NEG}
      curves.x += solution[at] * (${RIGHT});
      curves.y += solution[at] * (negSum + ${EXTRA} * solution[at]);`)}
    curves = lineSum(curves, thread);
    let share = min(max(curves.x, 0.0) / max(curves.y * ${FLATTEST}, TINY), 1.0);
    ${each(`result[at] = solution[at] * (${LARGEST} * select(share, 1.0, p.isConvex > 0u));`)}`;
  return {
    name: 'solve end',
    reads: ['neg', 'extras', 'state', 'solution', 'upstream', 'sizes'],
    writes: ['result'],
    indices: ['extras'],
    sizes: [...SIZES, 'isConvex'],
    code: perLine(rank, '', body),
  };
}

const PER_SIZE = perEntry(
  {
    name: 'per size',
    reads: ['neg', 'extras', 'sizes'],
    writes: ['result'],
    indices: ['extras'],
    sizes: [],
  },
  `${SUM_NEG} result[at] = negSum * sizes[p.rank + r];`,
);

export function findAdjoint(
  { gpu, rank, data, args }: Shares,
  upstream: GPUBuffer,
  result: GPUBuffer,
): void {
  const { lines, passes } = data;
  const size = lines * rank;
  const [state, direction, solution] = [4 * size, size, size].map((each) => gpu.buffer(each));
  const { isConvex } = data.loss;
  const all = { ...args, upstream, state, direction, solution, result, isConvex: +isConvex };
  const byLine = { ...all, ...threadsByLine(lines, rank) };
  gpu.run([
    ...passes.bind(SLOPES, all),
    gpu.bind(DIAGONALS, all),
    gpu.bind(START, all, STREAMED * THREADS * rank),
  ]);
  const step = [...passes.bind(HESSIAN, all), gpu.bind(solveStep(rank), byLine)];
  for (let done = 0; done < SOLVE_STEPS; done++) gpu.run(step);
  gpu.run([
    ...(isConvex ? [] : passes.bind(HESSIAN, { ...all, direction: solution, isExpected: 1 })),
    gpu.bind(solveEnd(rank), byLine),
  ]);
}

export function toSamples(
  { gpu, data, args }: Shares,
  adjoint: GPUBuffer,
  result: GPUBuffer,
): void {
  gpu.run(data.passes.bind(TO_SAMPLES, { ...args, direction: adjoint, result }));
}

export function toDictionary(shares: Shares, adjoint: GPUBuffer, result: GPUBuffer): void {
  const { gpu, rank, data, args } = shares;
  const { lines, length, own } = data;
  const [values, other] = [gpu.buffer(2 * lines * length), gpu.buffer(2 * lines * rank)];
  shares.convert(BY_TOTALS, adjoint, other);
  gpu.copy(own, 0, other, lines * rank, lines * rank);
  const features = passesOver(gpu, [{ first: 0, lines: length, values }], 2 * lines, rank);
  const sums = {
    ...args,
    other,
    neg: gpu.buffer(features.pieces * rank),
    extras: features.extras,
  };
  gpu.run([
    ...data.passes.bind(TO_DICTIONARY, { ...args, direction: other, result: values }),
    ...features.bind(VARIANTS.project, sums),
    gpu.bind(PER_SIZE, { ...sums, ...entriesOf(length, rank), result }),
  ]);
}
