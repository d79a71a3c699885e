import type { Side } from '../../matrix/sides.js';
import type { LossFunction } from '../../objective/losses/index.js';
import type { Gpu } from './gpu.js';
import type { Passes } from './passes.js';
import { THREADS } from './shader.js';
import { OVERLAP_TILE } from './summary-shaders.js';
import { termsStart } from './summary.js';

/** One side of a problem on the device: `lines` lines of `length` entries. */
export interface Lines {
  side: Side;
  lines: number;
  length: number;
  own: GPUBuffer;
  other: GPUBuffer;
  lineSums: GPUBuffer;
  passes: Passes;
  loss: LossFunction;
  /** Absent where `passes` holds the weights too. */
  weights?: { base: 0 | 1; passes: Passes };
  /** Present just if the loss goes by the Gram matrix. */
  halfSquares?: GPUBuffer;
  /** Each line was brought to a sum of 1, and has its own multiples of the penalty terms. */
  isScaled?: boolean;
  /** Each entry has a further linear term. */
  hasEntryTerms?: boolean;
}

/** Whether each line has a linear term of its own. */
export const variesByLine = ({ weights, loss, hasEntryTerms }: Lines) =>
  !!weights || !!hasEntryTerms || !loss.usesKlKernels;

/** The buffers that half-steps work in. Only the summary carries anything from one to the next. */
export function createScratch(gpu: Gpu, rank: number, sides: Lines[]) {
  const most = (size: (side: Lines) => number) => gpu.buffer(Math.max(...sides.map(size)));
  const pieces = ({ passes, weights }: Lines) =>
    Math.max(passes.pieces, weights?.passes.pieces ?? 0);
  return {
    summary: most(
      ({ isScaled, hasEntryTerms, lines }) =>
        termsStart(rank) + lines * (isScaled ? 2 : hasEntryTerms ? rank : 0),
    ),
    gram: gpu.buffer(rank * rank),
    neg: most((side) => pieces(side) * rank),
    curvature: most((side) => (side.halfSquares ? pieces(side) : side.passes.pieces) * rank),
    losses: most(pieces),
    costs: most(({ passes }) => passes.pieces),
    pending: most(({ lines }) => lines),
    pos: most((side) => (variesByLine(side) ? side.lines : 1) * rank),
    slope: most(({ lines, halfSquares }) => (halfSquares ? lines * rank : 0)),
    current: most(({ lines, halfSquares }) => (halfSquares ? lines : 0)),
    partial: most(({ lines, length }) =>
      Math.max(
        sumRuns(Math.max(lines, length)).groups * (rank + 1),
        overlapRuns(length, rank).segments * rank ** 2,
      ),
    ),
  };
}

export type Scratch = ReturnType<typeof createScratch>;

/** Both stages of a sum are about as long, which keeps float32 rounding least. */
export function sumRuns(lines: number) {
  const span = Math.max(THREADS, Math.ceil(Math.sqrt(lines)));
  return { span, groups: Math.ceil(lines / span) };
}

/** About 256 workgroups, so that their partial sums stay near a megabyte. */
export function overlapRuns(lines: number, rank: number) {
  const tiles = Math.ceil(rank / OVERLAP_TILE);
  const span = Math.max(THREADS, Math.ceil(lines / Math.ceil(256 / tiles ** 2)));
  const segments = Math.ceil(lines / span);
  return { lines, tiles, span, segments, groups: segments * tiles ** 2 };
}
