import { bytesOf } from '../util/bytes.js';
import { crc32 } from '../util/crc32.js';
import { roundUp } from '../util/numbers.js';
import { encodeBlock, startsOf } from './blocks.js';
import { PANEL, viewLists } from './packed.js';
import { SparseMatrix } from './sparse.js';
import { addUp, columnRuns, transposeStored, type StoredMatrix } from './stored.js';

/** The matrix with zeros in each line whose `keep` is 0. Its blocks are changed as they are read. */
export async function withoutLines(
  matrix: StoredMatrix,
  axis: 0 | 1,
  keep: Uint8Array,
): Promise<StoredMatrix> {
  if (axis === 1) return transposeStored(await withoutLines(transposeStored(matrix), 0, keep));
  const read: StoredMatrix['read'] = async (axis, index, into) => {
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
  for await (const [columns, first] of columnRuns<SparseMatrix>({ ...matrix, read })) {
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

/** The matrix with rows of zeros added, to make `height`. */
export function withEmptyRows(matrix: StoredMatrix, height: number): StoredMatrix {
  const [rows, columns] = matrix.shape;
  if (height === rows) return matrix;
  // The last block has room for the rest of its panel.
  const [own, end] = [matrix.blocks[0], Math.min(roundUp(rows, PANEL), height)];
  const last = { ...own.at(-1)!, lines: end - own.at(-1)!.first };
  const lists = [new Int32Array(height - end + 1), new Int32Array(), new Float32Array()] as const;
  const [block, bytes] = encodeBlock(new SparseMatrix([columns, height - end], ...lists), end);
  const longer = ([totals, others]: StoredMatrix['sums']) =>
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
