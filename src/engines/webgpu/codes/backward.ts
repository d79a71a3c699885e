import { DAMPING, SOLVE_STEPS } from '../../../solvers/implicit-constants.js';
import { passesOver } from '../dense-passes.js';
import { entriesOf, perEntry, SUM_NEG } from '../entry-shaders.js';
import { addPieces, VARIANTS, type Variant } from '../passes.js';
import { each, perLine, threadsByLine, SIZES } from '../per-line.js';
import type { Shader } from '../shader.js';
import { BY_TOTALS, type Shares } from './shares.js';

// The implicit gradient of ../../../solvers/implicit.ts. Each function expects the codes, as
// shares, in `own`.

const HESSIAN: Variant = { model: true, direction: true, neg: true };

const TO_SAMPLES: Variant = {
  model: true,
  direction: true,
  store: 'result[line * p.length + entry] = select(0.0, slope[j] / model[j], v[j] > 0.0);',
};

/** For each feature, what multiplies each sample's u, and then each sample's h. */
const TO_DICTIONARY: Variant = {
  model: true,
  direction: true,
  store: /* wgsl */ `
    result[2u * entry * p.lines + line] = ratio[j] - 1.0;
    result[(2u * entry + 1u) * p.lines + line] = -slope[j] * curv[j];`,
};

/** The four numbers that the solve keeps in `state` for each entry. */
const [EXTRA, DIAGONAL, REST, LARGEST] = [0, 1, 2, 3].map((k) => `state[4u * at + ${k}u]`);

const START = perEntry(
  {
    name: 'solve start',
    reads: ['own', 'neg', 'curvature', 'extras', 'pos', 'upstream'],
    writes: ['state', 'direction'],
    indices: ['extras'],
    sizes: [],
  },
  /* wgsl */ `
  ${SUM_NEG}
  var curvSum = curvature[at];
  ${addPieces('curvSum', 'curvature[piece * p.rank + r]')}
  let slack = abs(pos[r] - negSum) / max(own[at], TINY);
  ${EXTRA} = min(slack, MAX_CURVATURE) + curvSum * ${DAMPING};
  ${DIAGONAL} = max(curvSum + ${EXTRA}, TINY);
  var largest = 0.0;
  for (var k = 0u; k < p.rank; k++) {
    largest = max(largest, abs(upstream[line * p.rank + k] * pos[p.rank + k]));
  }
  ${LARGEST} = largest;
  ${REST} = upstream[at] * pos[p.rank + r] / max(largest, TINY);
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
    let length = last.x / max(last.y, TINY);
    var size = vec4f();
    ${each(/* wgsl */ `
      solution[at] += direction[at] * length * ${LARGEST};
      ${REST} -= image[slot] * length;
      size.x += ${REST} * (${REST} / ${DIAGONAL});`)}
    let carried = lineSum(size, thread).x / max(last.x, TINY);
    ${each(`direction[at] = ${REST} / ${DIAGONAL} + direction[at] * carried;`)}`;
  return {
    name: 'solve step',
    reads: ['neg', 'extras'],
    writes: ['state', 'direction', 'solution'],
    indices: ['extras'],
    sizes: SIZES,
    code: perLine(rank, '', body),
  };
}

const PER_SIZE = perEntry(
  {
    name: 'per size',
    reads: ['neg', 'extras', 'pos'],
    writes: ['result'],
    indices: ['extras'],
    sizes: [],
  },
  `${SUM_NEG} result[at] = negSum * pos[p.rank + r];`,
);

export function findAdjoint(
  { gpu, rank, data, args }: Shares,
  upstream: GPUBuffer,
  result: GPUBuffer,
): void {
  const { lines, passes } = data;
  const size = lines * rank;
  const [state, direction, solution] = [4 * size, size, size].map((each) => gpu.buffer(each));
  const all = { ...args, upstream, state, direction, solution };
  gpu.run([...passes.bind(VARIANTS.dna, all), gpu.bind(START, all)]);
  const step = [
    ...passes.bind(HESSIAN, all),
    gpu.bind(solveStep(rank), { ...all, ...threadsByLine(lines, rank) }),
  ];
  for (let done = 0; done < SOLVE_STEPS; done++) gpu.run(step);
  gpu.copy(solution, 0, result, 0, size);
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
