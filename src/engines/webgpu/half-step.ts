import { optionsIn } from '../../options/select.js';
import { INNER_STEPS } from '../../solvers/constants.js';
import type { Method } from '../../solvers/half-step.js';
import { muNeedsCheck } from '../../solvers/mu.js';
import { penaltyShader } from './cost-shaders.js';
import { COLLECT, entriesOf, FIND_POS } from './entry-shaders.js';
import type { Dispatch, Gpu } from './gpu.js';
import { byEntries, byGram, type Named } from './line-costs.js';
import { acceptShader, proposeShader } from './line-shaders.js';
import { VARIANTS } from './passes.js';
import { threadsByLine } from './per-line.js';
import { overlapRuns, sumRuns, variesByLine, type Lines, type Scratch } from './scratch.js';
import {
  CORRELATION,
  OVERLAP_TILE,
  PARTIAL_OVERLAPS,
  PARTIAL_SUMS,
  SUMS,
} from './summary-shaders.js';
import { SIDE_ROW } from './summary.js';
import { productWork, STREAMED } from './work.js';

/** The shaders that `halfStepOf` may use, apart from the passes. */
export const halfStepShaders = (rank: number) => [
  penaltyShader(rank),
  ...(['mu', 'dna', 'coupled'] as const).map((solver) => proposeShader(rank, solver)),
  acceptShader(rank),
  ...[COLLECT, FIND_POS, PARTIAL_SUMS, SUMS, PARTIAL_OVERLAPS, CORRELATION],
];

/** Sums `own` and its costs into the summary, after it has become `trial` if that is given. */
export function sumLines(
  gpu: Gpu,
  rank: number,
  scratch: Scratch,
  { side, lines, own }: Pick<Lines, 'side' | 'lines' | 'own'>,
  { trial, squared = 0 }: { trial?: GPUBuffer; squared?: number } = {},
): Dispatch[] {
  const runs = sumRuns(lines);
  const args = {
    ...scratch,
    rank,
    own,
    squared,
    side: SIDE_ROW[side],
    trial: trial ?? scratch.neg,
  };
  return [
    gpu.bind(
      PARTIAL_SUMS,
      { ...args, ...runs, lines, adopt: trial ? 1 : 0 },
      STREAMED * runs.span * rank,
    ),
    gpu.bind(SUMS, { ...args, lines: runs.groups, span: runs.groups, groups: 1 }),
  ];
}

/** Asks `acceptShader` for every line's cost, and no verdict. */
const ONLY_COSTS = { all: 1, last: 1 };

/** `halfStep` of ../../solvers/half-step.ts and its parts, as lists of dispatches. */
export function halfStepOf(
  gpu: Gpu,
  rank: number,
  scratch: Scratch,
  data: Lines,
  byResiduals = false,
) {
  const { lines, length, own, other, lineSums, passes, loss, halfSquares, isScaled = false } = data;
  const { degree: beta, usesKlKernels: isKl, dispersion = 0 } = loss;
  const { neg: safe, curvature: newton, costs } = scratch;
  const side = SIDE_ROW[data.side];
  const common = {
    ...scratch,
    rank,
    side,
    beta,
    dispersion,
    own,
    other,
    lineSums,
    extras: passes.extras,
    byResiduals: +byResiduals,
    isScaled: +isScaled,
    hasEntryTerms: +!!data.hasEntryTerms,
  };
  const posStride = variesByLine(data) ? rank : 0;
  const perLine = { ...common, ...threadsByLine(lines, rank), posStride, isKl: +isKl };
  const usesGram = halfSquares && !byResiduals;
  const lineCosts = (usesGram ? byGram : byEntries)(gpu, rank, data, common);

  function correlation(): Dispatch[] {
    // The overlaps over this are the Hessian of a line of average size, to which the quadratic term adds.
    // Scaled lines share that term only beside a Gram matrix.
    const quadraticShare = isScaled ? +loss.usesGram : lines ** (beta - 2);
    const runs = overlapRuns(length, rank);
    const args = { ...common, ...runs, quadraticShare, dispersion: dispersion / lines };
    return [
      gpu.bind(PARTIAL_OVERLAPS, args, runs.span * (OVERLAP_TILE ** 2 + rank)),
      gpu.bind(CORRELATION, { ...args, ...entriesOf(rank, rank) }),
    ];
  }

  const prepare = (coupled: boolean) => [
    ...(coupled || usesGram ? correlation() : []),
    ...lineCosts.prepare(),
  ];
  const summarize = (trial?: GPUBuffer) => sumLines(gpu, rank, scratch, data, { trial });

  const accept = (trial: GPUBuffer, fallback: GPUBuffer, how: Named, hasQuadratic: boolean) => [
    ...lineCosts.losses(trial, how, hasQuadratic),
    gpu.bind(acceptShader(rank), { ...perLine, ...how, extras: lineCosts.extras, trial, fallback }),
  ];

  /** Given s and C, finds the new lines, and unless the solver is MU, their costs. */
  function improve(method: Method, hasQuadratic = false) {
    const { solver, ...numbers } = optionsIn('method', method);
    const checksMu = solver === 'mu' && muNeedsCheck(loss, hasQuadratic);
    const test = (trial: GPUBuffer, fallback: GPUBuffer, how: Named) =>
      accept(trial, fallback, how, hasQuadratic);
    const choices = {
      mu: () => (checksMu ? test(newton, safe, { all: 1 }) : []),
      dna: () => [...test(safe, newton, ONLY_COSTS), ...test(newton, safe, { all: 1, strict: 1 })],
      coupled: () => [
        ...test(newton, own, { all: 1, halfway: 1 }),
        ...test(newton, safe, {}),
        ...test(newton, safe, { last: 1 }),
      ],
    };
    const settings = {
      ...{ losses: costs, extras: lineCosts.extras, ...numbers, relaxation: method.relaxation },
      conjugateSteps: method.conjugateSteps ?? 0,
      power: loss.muExponent(hasQuadratic),
      usualExponent: checksMu ? loss.muExponent(false) : 0,
      rescales: +(isKl && !hasQuadratic),
    };
    const products = solver === 'coupled' ? INNER_STEPS + 1 + settings.conjugateSteps : 0;
    const dispatches = [
      ...lineCosts.statistics(checksMu ? 'coupled' : solver, solver === 'coupled'),
      gpu.bind(
        proposeShader(rank, solver),
        { ...perLine, ...settings },
        products * productWork(rank),
      ),
      ...choices[solver](),
    ];
    return { dispatches, result: solver === 'mu' && !checksMu ? safe : newton };
  }

  return {
    summarize,
    correlation,
    improve,
    prepare: lineCosts.prepare,
    sumSquares: () => sumLines(gpu, rank, scratch, data, { squared: 1 }),
    project: () => [
      ...passes.bind(VARIANTS.project, common),
      gpu.bind(COLLECT, { ...common, ...entriesOf(lines, rank) }),
      ...summarize(),
    ],
    cost: (hasQuadratic: boolean) => [
      ...(isKl || usesGram ? prepare(false) : []),
      ...accept(own, newton, ONLY_COSTS, hasQuadratic),
      ...summarize(),
    ],
    step(method: Method, hasQuadratic: boolean): Dispatch[] {
      const { dispatches, result } = improve(method, hasQuadratic);
      return [...prepare(method.solver === 'coupled'), ...dispatches, ...summarize(result)];
    },
  };
}
