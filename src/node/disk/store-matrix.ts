import { tmpdir } from 'node:os';
import { columnBlocks } from '../../matrix/disk-storage.js';
import { checkEntries } from '../../matrix/measure.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { selectLines, storageOf } from '../../matrix/storage.js';
import type { DiskMatrix } from '../../matrix/types.js';
import { range } from '../../util/numbers.js';
import { byColumns, keepLines } from './adapt.js';
import { ScratchFile } from './scratch.js';
import { openStore, partReader, type Index } from './store.js';
import { writeBlocks, type Source, type Writing } from './write-blocks.js';

export const BLOCK_ENTRIES = 2 ** 22;

/** What `write` gives, and its blocks as a matrix. They last until that is closed. */
export async function storeTemporarily<Written extends { index: Index }>(
  scratch: string,
  write: (file: ScratchFile) => Promise<Written>,
) {
  const file = await ScratchFile.create(scratch);
  try {
    const written = await write(file);
    const read = partReader(file.handle, scratch);
    const methods = { close: () => file.close(), select: selectIn(scratch) };
    return { ...written, matrix: await openStore(written.index, read, methods) };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** A matrix's `select`, which writes to `scratch`. */
export function selectIn(scratch: string): DiskMatrix['select'] {
  return async function (this: DiskMatrix, [rows, columns], replace) {
    const { shape, nnz, blocks, onPass, makeExecutor } = this;
    const parts = columnBlocks({ ...this, onPass: undefined });
    async function* entries() {
      for await (const [block, first] of parts) {
        const changed =
          replace && storageOf(block).map((value, row, t) => replace(value, row, first + t));
        yield byColumns(changed ?? block, first);
      }
    }
    const source = keepLines({ name: 'V', shape, count: nnz, entries }, rows, columns);
    const blockEntries = Math.min(Math.ceil(nnz / blocks[1].length), BLOCK_ENTRIES);
    const { matrix } = await storeSource(source, { scratch, blockEntries, onProgress: onPass });
    return { ...matrix, onPass, makeExecutor };
  };
}

const storeSource = (source: Source, writing: Writing) =>
  storeTemporarily(writing.scratch, async (file) => ({
    index: await writeBlocks(source, file, writing),
  }));

/** Writes a matrix that is in memory to blocks. */
export async function storeMatrix(V: SparseMatrix, options: Partial<Writing> = {}) {
  checkEntries('V', V);
  const take = (start: number, end: number) => selectLines(V, 1, range(start, end));
  const entries = { axis: 1, before: (line: number) => V.pointers[line], take } as const;
  const source = { name: 'V', shape: V.shape, count: V.nnz, entries };
  const writing = { scratch: tmpdir(), blockEntries: BLOCK_ENTRIES, ...options };
  return (await storeSource(source, writing)).matrix;
}
