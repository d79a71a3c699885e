import { bytesOf } from '../util/bytes.js';
import { crc32 } from '../util/crc32.js';
import { range, roundUp, sum } from '../util/numbers.js';
import { shareThread } from '../util/yield.js';
import { addUp, decodeBlock, encodeBlock, startsOf } from './blocks.js';
import { columnOf } from './column.js';
import { PANEL, viewLists } from './packed.js';
import { SparseMatrix } from './sparse.js';
import type { ByAxis, DiskMatrix, Storage } from './types.js';

export const swap = <T>([rows, columns]: ByAxis<T>): ByAxis<T> => [columns, rows];

/** The methods of every matrix on disk. Its views are copies of it, so they go by `this`. */
export const DISK_METHODS: Pick<DiskMatrix, 'transpose' | 'storage'> & ThisType<DiskMatrix> = {
  transpose() {
    const { shape, blocks, sums, squares, checksums, read } = this;
    return {
      ...this,
      ...{ shape: swap(shape), blocks: swap(blocks), checksums: swap(checksums) },
      ...{ sums: swap(sums), squares: swap(squares) },
      read: (axis, index, into) => read(axis ? 0 : 1, index, into),
    };
  },
  storage() {
    return diskStorage(this);
  },
};

function diskStorage(matrix: DiskMatrix): Storage<DiskMatrix> {
  const { shape, blocks, sums, squares, largest } = matrix;
  return {
    kind: 'disk',
    entries: matrix.nnz,
    measures: { rowSums: sums[0], columnSums: sums[1], total: sum(sums[1]), largest, squares },
    totals: (axis) => sums[axis],
    identity: () => [Uint32Array.of(...shape, matrix.contents), ...sums],
    transpose: () => matrix.transpose(),
    columnBlocks: () => columnBlocks(matrix),
    inMemory: () => readWhole(matrix),
    async readColumns(columns) {
      const found: Float32Array[] = [];
      for (const column of columns) {
        const index = blocks[1].findIndex(({ first, lines }) => column < first + lines);
        found.push(columnOf(await readBlock(matrix, index), column - blocks[1][index].first));
      }
      return found;
    },
    withoutLines: (axis, keep) => withoutLines(matrix, axis, keep),
    withEmptyRows: (height) => withEmptyRows(matrix, height),
    async withSelection(kept, use) {
      if (kept.every((lines, axis) => lines.length === shape[axis])) return use(matrix);
      const selected = await matrix.select(kept);
      return use(selected).finally(selected.close);
    },
    async withEntries(replace, use) {
      const copy = await matrix.select([range(0, shape[0]), range(0, shape[1])], replace);
      return use(copy).finally(copy.close);
    },
  };
}

async function readBlock(matrix: DiskMatrix, index: number): Promise<SparseMatrix> {
  const block = matrix.blocks[1][index];
  const bytes = new Uint8Array(block.bytes);
  await matrix.read(1, index, bytes);
  return decodeBlock(block, bytes, matrix.shape[0]);
}

export async function* columnBlocks(matrix: DiskMatrix): AsyncGenerator<[SparseMatrix, number]> {
  for (const [index, { first }] of matrix.blocks[1].entries()) {
    yield [await readBlock(matrix, index), first];
    matrix.onPass?.((index + 1) / matrix.blocks[1].length);
    await shareThread();
  }
}

async function readWhole({ shape, nnz, ...rest }: DiskMatrix): Promise<SparseMatrix> {
  const pointers = new Int32Array(shape[1] + 1);
  const [indices, values] = [new Int32Array(nnz), new Float32Array(nnz)];
  for await (const [block, first] of columnBlocks({ ...rest, shape, nnz, onPass: undefined })) {
    const offset = pointers[first];
    indices.set(block.indices, offset);
    values.set(block.values, offset);
    block.pointers.forEach((at, k) => (pointers[first + k] = offset + at));
  }
  const end = pointers.at(-1);
  return new SparseMatrix(shape, pointers, indices.subarray(0, end), values.subarray(0, end));
}

/** The blocks are changed as they are read. */
async function withoutLines(
  matrix: DiskMatrix,
  axis: 0 | 1,
  keep: Uint8Array,
): Promise<DiskMatrix> {
  if (axis === 1) return (await withoutLines(matrix.transpose(), 0, keep)).transpose();
  const read: DiskMatrix['read'] = async (axis, index, into) => {
    await matrix.read(axis, index, into);
    const block = matrix.blocks[axis][index];
    const starts = startsOf(block, into);
    const { indices, values } = viewLists(into.buffer, block, starts[block.lines], into.byteOffset);
    if (axis === 1) for (let k = 0; k < values.length; k++) values[k] *= keep[indices[k]];
    for (let line = 0; axis === 0 && line < block.lines; line++) {
      if (!keep[block.first + line]) values.fill(0, starts[line], starts[line + 1]);
    }
  };
  const [sums, squares] = [0, 0].map(() => new Float64Array(matrix.shape[1]));
  let largest = 0;
  for await (const [columns, first] of columnBlocks({ ...matrix, read })) {
    largest = Math.max(largest, addUp(columns, sums.subarray(first), squares.subarray(first)));
  }
  const kept = (totals: Float64Array) => totals.map((total, row) => total * keep[row]);
  const mark = (axis: 0 | 1) => crc32(bytesOf(Uint32Array.of(matrix.checksums[axis], crc32(keep))));
  return {
    ...matrix,
    read,
    largest,
    sums: [kept(matrix.sums[0]), sums],
    squares: [kept(matrix.squares[0]), squares],
    checksums: [mark(0), mark(1)],
  };
}

function withEmptyRows(matrix: DiskMatrix, height: number): DiskMatrix {
  const [rows, columns] = matrix.shape;
  if (height === rows) return matrix;
  // The last block has room for the rest of its panel.
  const [own, end] = [matrix.blocks[0], Math.min(roundUp(rows, PANEL), height)];
  const last = { ...own.at(-1)!, lines: end - own.at(-1)!.first };
  const lists = [new Int32Array(height - end + 1), new Int32Array(), new Float32Array()] as const;
  const [block, bytes] = encodeBlock(new SparseMatrix([columns, height - end], ...lists), end);
  const longer = ([totals, others]: DiskMatrix['sums']) =>
    [new Float64Array(height).map((_, row) => totals[row] ?? 0), others] as const;
  return {
    ...matrix,
    shape: [height, columns],
    blocks: [[...own.slice(0, -1), last, ...(height > end ? [block] : [])], matrix.blocks[1]],
    sums: longer(matrix.sums),
    squares: longer(matrix.squares),
    read: async (axis, index, into) =>
      axis === 0 && index === own.length ? into.set(bytes) : matrix.read(axis, index, into),
  };
}
