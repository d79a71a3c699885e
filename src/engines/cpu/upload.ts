import { packColumn, PANEL, viewLists } from '../../matrix/packed.js';
import { SIDES, type Pair } from '../../matrix/sides.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import { powerOfTwo } from '../../util/numbers.js';
import type { Problem } from '../engine.js';
import { FACTOR, MATRIX } from './binary.generated.js';
import { type Layout, type MatrixLayout } from './layout.js';
import type { Jobs } from './module.js';
import { writeRecord } from './records.js';

/** The entries that one packing task moves, about. */
const TASK_ENTRIES = 2 ** 17;
/** A sparse packing task searches every column, which pays if it finds this many entries each. */
const ENTRIES_PER_SEARCH = 24;

type Places = Pair<MatrixLayout | undefined>;

/** Writes the factors' records into zeroed memory. */
export function describe(
  buffer: ArrayBuffer,
  layout: Layout,
  { loss, weights, lineSums }: Pick<Problem, 'loss' | 'weights' | 'lineSums'>,
): void {
  const { matrices, factors } = layout;
  for (const side of SIDES) {
    const factor = factors[side];
    const rest = {
      beta: loss.degree,
      data: matrices.data[side]?.record,
      weights: matrices.weights?.[side]?.record,
      weightBase: weights?.base ?? 1,
    };
    writeRecord(buffer, factor.record, FACTOR, rest, factor, layout, loss);
    new Float64Array(buffer, factor.lineSums, factor.count).set(lineSums[side]);
  }
}

/** Writes a problem into zeroed memory, once by rows and once by columns. */
export function* upload(buffer: ArrayBuffer, layout: Layout, problem: Problem): Jobs {
  const { matrices } = layout;
  describe(buffer, layout, problem);
  yield* writeMatrix(buffer, layout, matrices.data, problem.data, problem.scale);
  if (problem.weights) {
    yield* writeMatrix(buffer, layout, matrices.weights!, problem.weights.matrix, 1);
  }
}

export const describeMatrix = (buffer: ArrayBuffer, place: MatrixLayout, unit: number): void =>
  writeRecord(buffer, place.record, MATRIX, place, { unit });

function writeMatrix(
  buffer: ArrayBuffer,
  layout: Layout,
  places: Places,
  matrix: HostMatrix,
  scale: number,
): Jobs {
  for (const place of Object.values(places)) {
    if (!place) continue;
    describeMatrix(buffer, place, scale);
    if (place.lineStarts) new Uint32Array(buffer, place.starts).set(place.lineStarts);
  }
  const { W, H } = layout.factors;
  const records = [places.W?.record ?? 0, places.H?.record ?? 0, W.record, H.record];
  // Whole numbers are scaled as they are read.
  const factor = (places.W ?? places.H)!.valueSize === 4 ? scale : 1;
  return matrix instanceof SparseMatrix
    ? writeSparse(buffer, places.H!, records, matrix, factor)
    : writeDense(buffer, layout, records, matrix, factor);
}

function* writeDense(
  buffer: ArrayBuffer,
  { stage, stageEntries }: Layout,
  records: number[],
  { shape: [rows, columns], values }: DenseMatrix,
  scale: number,
): Jobs {
  const staged = new Float32Array(buffer, stage, stageEntries);
  const root = powerOfTwo(Math.sqrt(scale));
  // Several tasks to a stage, so that the threads share the first touches of memory.
  const strips = Math.min(Math.ceil(rows / PANEL), 4);
  const step = Math.min(columns, Math.floor(stageEntries / strips / PANEL ** 2) * PANEL);
  const down = Math.floor(stageEntries / step / PANEL) * PANEL;
  for (let row = 0; row < rows; row += down) {
    const height = Math.min(down, rows - row);
    for (let column = 0; column < columns; column += step) {
      const length = Math.min(step, columns - column);
      const run = length === columns ? height * length : length;
      for (let to = 0, from = row * columns + column; to < height * length; from += columns) {
        staged.set(values.subarray(from, from + run), to);
        to += run;
      }
      const piece = [stage, row, column, height, length];
      yield ['packDense', Math.ceil(height / PANEL), ...records, ...piece, root, scale / root];
    }
  }
}

function* writeSparse(
  buffer: ArrayBuffer,
  { lineStarts, ...byColumns }: MatrixLayout,
  records: number[],
  matrix: SparseMatrix,
  scale: number,
): Jobs {
  const [, columns] = matrix.shape;
  const lists = viewLists(buffer, byColumns, lineStarts![columns]);
  for (let column = 0; column < columns; column++) {
    packColumn(matrix, column, lineStarts![column], lists, scale);
    if (column % 256 === 255) yield;
  }
  const tasks = Math.ceil(matrix.nnz / Math.max(TASK_ENTRIES, columns * ENTRIES_PER_SEARCH));
  yield ['packSparse', tasks, ...records, tasks];
}
