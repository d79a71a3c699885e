import type { BlockMatrix } from '../../matrix/blocks.js';
import {
  bytesPerIndex,
  bytesPerValue,
  paddedStarts,
  PANEL,
  SPARE,
  type Lists,
} from '../../matrix/packed.js';
import { lineCount, opposite, pair, SIDES, type Pair, type Side } from '../../matrix/sides.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { HostMatrix } from '../../matrix/types.js';
import { roundUp } from '../../util/numbers.js';
import type { Problem } from '../engine.js';
import { sizeOf } from './records.js';
import {
  FACTOR,
  MATRIX,
  METHOD,
  ROW,
  SCRATCH_PANELS,
  SCRATCH_REST,
  SLOT_PANELS,
  SLOT_ROWS,
} from './binary.generated.js';
import { splitPanels, SWEEP_PANELS } from './tasks.js';

// Where everything lives in the kernels' memory. ./assembly/records.ts describes each field.

/** The most entries of a dense matrix that are on their way in at a time. */
const STAGE_ENTRIES = 2 ** 17;

export interface MatrixLayout extends Lists {
  record: number;
  starts: number;
  /** Sparse: each line's first entry. */
  lineStarts?: Uint32Array;
}

const NO_LISTS = { starts: 0, indices: 0, indexSize: 0, values: 0, valueSize: 0 };

export type Layout = ReturnType<typeof planLayout>;

/** A dense matrix is kept only for the `sides` that will be updated. */
export function planLayout(
  problem: Omit<Problem<HostMatrix | BlockMatrix>, 'loss' | 'scale' | 'lineSums'>,
  rank: number,
  threads: number,
  sides: readonly Side[] = SIDES,
) {
  const { data, weights, stats, storage, passes } = problem;
  const width = roundUp(rank, 4);
  const isSparse = storage !== 'dense';
  // Weights have passes that a sweep does not keep.
  const maySweep = isSparse && !weights && bytesPerIndex(Math.max(...data.shape)) > 2;
  const slotRows = maySweep ? SWEEP_PANELS * (SLOT_PANELS * width + SLOT_ROWS) : 0;
  // Rounded up so that fits of nearby ranks can share a pool.
  const scratchBytes = roundUp((SCRATCH_PANELS * width + slotRows) * ROW + SCRATCH_REST, 2 ** 16);
  let bytes = scratchBytes * (threads + 1);
  /** Each part's address and size. */
  const parts: [number, number][] = [];
  const take = (size: number) => {
    parts.push([bytes, size]);
    bytes += roundUp(size, 64);
    return parts[parts.length - 1][0];
  };

  const counts = pair((side) => roundUp(lineCount(data.shape, side), PANEL));
  const planMatrix = (matrix: HostMatrix | BlockMatrix): Pair<MatrixLayout | undefined> => {
    // Each block fills in the record as it comes.
    if ('blocks' in matrix) return pair(() => ({ ...NO_LISTS, record: take(sizeOf(MATRIX)) }));
    const known = stats?.of === matrix ? stats : undefined;
    const starts =
      matrix instanceof SparseMatrix ? bothStarts(matrix, known?.rowCounts) : undefined;
    const valueSize = known?.valueSize ?? bytesPerValue(matrix.values);
    return pair((side) => {
      const lineStarts = starts?.[side];
      if (!lineStarts && !sides.includes(side)) return undefined;
      const entries = lineStarts ? lineStarts[counts[side]] : counts.W * counts.H;
      const indexSize = bytesPerIndex(lineCount(data.shape, opposite(side)));
      return {
        record: take(sizeOf(MATRIX)),
        starts: lineStarts ? take(lineStarts.byteLength) : 0,
        indices: lineStarts ? take(entries * indexSize + SPARE) : 0,
        values: take(entries * valueSize + SPARE),
        ...{ indexSize, valueSize, lineStarts },
      };
    });
  };
  const matrices = { data: planMatrix(data), weights: weights && planMatrix(weights.matrix) };

  const strips = Math.ceil(width / PANEL);
  const overlapBytes = strips * width * 4 * PANEL;
  const factors = pair((side) => {
    const count = counts[side];
    const lists = matrices.data[side] ?? {};
    const tasks = splitPanels(count, counts[opposite(side)], lists, { width, threads, maySweep });
    return {
      lines: lineCount(data.shape, side),
      count,
      tasks,
      /** How many parts a sum over the lines has; it must not depend on the threads. */
      groups: Math.ceil(Math.min(count / 256, 16, Math.max(2, 2 ** 23 / overlapBytes))),
      record: take(sizeOf(FACTOR)),
      method: take(sizeOf(METHOD)),
      rows: take(count * width * 4 + SPARE),
      squares: isSparse || !sides.includes(opposite(side)) ? 0 : take(count * width * 4),
      sums: take(width * 8),
      quadratic: take(width * 4),
      linear: take(width * 8),
      entryTerms: problem.hasEntryTerms && side === 'H' ? take(count * width * 4) : 0,
      free: take(width * 4),
      lineSums: take(count * 8),
      costs: take(count * 8),
      bounds: take((count / PANEL + 1) * 4),
    };
  });
  const partials = take(Math.max(factors.W.groups, factors.H.groups) * overlapBytes);
  const transition = take((rank + 1 + width) * width * 4);
  const gram = passes === 'gram' ? take(rank * width * 4) : 0;
  const stageEntries = Math.min(STAGE_ENTRIES, counts.W * counts.H);
  const stage = take(Math.max(stageEntries, PANEL * width) * 4);
  const scales = take(rank * 8);
  // One block is read while another is in use. They come last: see `aimAt` in ./blocks.ts.
  const blocks = 'blocks' in data ? data.blocks.flat() : [];
  const blockBytes = blocks.reduce((most, block) => Math.max(most, block.bytes), 0);
  const areas = [take(blockBytes), take(blockBytes)];
  // prettier-ignore
  return {
    bytes, parts, threads, scratchBytes, rank, width, strips, isSparse, maySweep,
    matrices, factors, partials, transition, gram, stage, stageEntries, scales, areas,
  };
}

function bothStarts(
  { shape: [rows], pointers, indices }: SparseMatrix,
  counts?: Uint32Array,
): Pair<Uint32Array> {
  const ends = new Uint32Array(rows + 1);
  if (counts) ends.set(counts, 1);
  else countRows(ends.subarray(1), indices);
  for (let row = 0; row < rows; row++) ends[row + 1] += ends[row];
  // The native passes check no bounds, and an index out of range has gone uncounted.
  if (ends[rows] !== indices.length) {
    throw new RangeError("The sparse matrix's indices were changed, and are out of range.");
  }
  return { W: paddedStarts(ends), H: paddedStarts(pointers) };
}

function countRows(counts: Uint32Array, indices: Int32Array): void {
  for (let k = 0; k < indices.length; k++) counts[indices[k]]++;
}
