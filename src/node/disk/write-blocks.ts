// Writes a matrix in blocks of rows and of columns, with about one block in memory at a time.
import { crc32 } from 'node:zlib';
import { buildSparse } from '../../io/build.js';
import { addUp, encodeBlock, type Block } from '../../matrix/blocks.js';
import type { Shape } from '../../matrix/limits.js';
import { PANEL } from '../../matrix/packed.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { bytesOf } from '../../util/bytes.js';
import { ScratchFile } from './scratch.js';
import { Sorter, type Entries } from './sorter.js';
import { writePart, type Index, type Part } from './store.js';

/** Threads and sweeps want many panels in a block, so it may grow this much to have that many. */
const [PANELS, STRETCH] = [32, 3];

/** Whole lines, a range at a time. */
export interface Ordered {
  axis: 0 | 1;
  /** The number of entries stored before a line. */
  before(line: number): number;
  /** The lines as columns. They may hold zeros, and indices that repeat or are out of order. */
  take(start: number, end: number): SparseMatrix | Promise<SparseMatrix>;
}

/** Entries whose `lines` are columns, in batches of about `size`. */
export type Unordered = (size: number) => AsyncIterable<Entries>;

export interface Source {
  name: string;
  shape: Shape;
  /** About how many entries there are. */
  count: number;
  entries: Ordered | Unordered;
}

export interface Writing {
  /** Where entries wait to be sorted. */
  scratch: string;
  blockEntries: number;
  signal?: AbortSignal;
  /** Gets the share of the work that is done. */
  onProgress?(share: number): void;
}

export async function writeBlocks(source: Source, file: ScratchFile, writing: Writing) {
  const { name, shape, count, entries } = source;
  const { scratch, blockEntries, signal, onProgress } = writing;
  const passes = typeof entries === 'function' ? 3 : 2;
  const advance = (pass: number, share: number) => {
    signal?.throwIfAborted();
    onProgress?.((passes + pass - 2 + Math.min(share || 0, 1)) / passes);
  };
  let [nnz, largest] = [0, 0];
  const running = Uint32Array.of(0, 0);

  async function writeAxis({ axis, before, take }: Ordered, across?: Sorter) {
    const [sums, squares] = [new Float64Array(shape[axis]), new Float64Array(shape[axis])];
    const blocks: (Block & Part)[] = [];
    for (const [start, end] of ranges(before, shape[axis], blockEntries)) {
      let lines = await take(start, end);
      if (across) {
        lines = tidy(`${name}, in the block from ${axis ? 'column' : 'row'} ${start},`, lines);
        nnz += lines.nnz;
        // zlib starts afresh if it is given an array with no memory.
        if (lines.nnz > 0)
          running.set(
            [lines.indices, lines.values].map((list, k) => crc32(bytesOf(list), running[k])),
          );
      }
      largest = Math.max(largest, addUp(lines, sums.subarray(start), squares.subarray(start)));
      const [block, bytes] = encodeBlock(lines, start);
      const [part] = await Promise.all([
        writePart(file, bytes),
        across?.add(transposedEntries(lines, start)),
      ]);
      blocks.push({ ...block, ...part });
      advance(across ? 0 : 1, before(end) / before(shape[axis]));
    }
    const write = (numbers: Float64Array) => writePart(file, bytesOf(numbers));
    return { blocks, sums: await write(sums), squares: await write(squares) };
  }

  const spills: ScratchFile[] = [];
  const sorterFor = async (axis: number) => {
    spills.push(await ScratchFile.create(scratch));
    return new Sorter(spills.at(-1)!, shape[axis], shape[1 - axis]);
  };
  async function sortByColumns(batches: Unordered): Promise<Ordered> {
    const sorter = await sorterFor(1);
    let done = 0;
    for await (const batch of batches(blockEntries)) {
      await sorter.add(batch);
      advance(-1, (done += batch.count) / count);
    }
    return sorted(sorter, 1);
  }

  try {
    const first = typeof entries === 'function' ? await sortByColumns(entries) : entries;
    const across = await sorterFor(1 - first.axis);
    const axes = [await writeAxis(first, across)];
    if (spills.length > 1) await spills.shift()!.close();
    axes.push(await writeAxis(sorted(across, first.axis ? 0 : 1)));
    const [rows, columns] = first.axis ? axes.reverse() : axes;
    return {
      ...{ shape, nnz, largest, contents: crc32(bytesOf(running)) },
      blocks: [rows.blocks, columns.blocks],
      sums: [rows.sums, columns.sums],
      squares: [rows.squares, columns.squares],
    } satisfies Index;
  } finally {
    await Promise.all(spills.map((spill) => spill.close()));
  }
}

function sorted(sorter: Sorter, axis: 0 | 1): Ordered {
  const pointers = sorter.pointers();
  return { axis, before: (line) => pointers[line], take: (start, end) => sorter.take(start, end) };
}

/** Cuts `count` lines into ranges of whole panels with about `size` entries. */
export function* ranges(before: Ordered['before'], count: number, size: number) {
  for (let start = 0, end = 0; start < count; start = end) {
    do end = Math.min(end + PANEL, count);
    while (
      end < count &&
      before(end) - before(start) < size * (end - start < PANELS * PANEL ? STRETCH : 1)
    );
    yield [start, end];
  }
}

/** The lines with ascending indices, no zeros, and repeated entries summed. */
function tidy(name: string, lines: SparseMatrix): SparseMatrix {
  const { pointers, indices, values } = lines;
  for (let line = 0, k = 0; line + 1 < pointers.length; line++) {
    for (let last = -1, end = pointers[line + 1]; k < end; last = indices[k++]) {
      if (indices[k] > last && values[k] > 0) continue;
      return buildSparse(name, () => SparseMatrix.fromCSC(lines));
    }
  }
  return lines;
}

/** The entries of lines that begin at `first`, as the other axis has them. */
export function transposedEntries(
  { pointers, indices, values }: SparseMatrix,
  first: number,
): Entries {
  const owners = new Int32Array(values.length);
  for (let line = 0; line + 1 < pointers.length; line++) {
    owners.fill(first + line, pointers[line], pointers[line + 1]);
  }
  return { count: values.length, lines: indices, indices: owners, values };
}
