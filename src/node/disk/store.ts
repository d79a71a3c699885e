// A matrix's blocks in one file, and the index that finds and checks them.
import type { FileHandle } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { blockExecutor } from '../../engines/cpu/blocks.js';
import type { Block } from '../../matrix/blocks.js';
import type { Shape } from '../../matrix/limits.js';
import { DISK_METHODS, swap } from '../../matrix/disk-storage.js';
import type { ByAxis, DiskMatrix } from '../../matrix/types.js';
import { bytesOf } from '../../util/bytes.js';
import { readFully, type ScratchFile } from './scratch.js';

/** Some bytes of the file. */
export interface Part {
  offset: number;
  bytes: number;
  checksum: number;
}

export interface Index {
  shape: Shape;
  nnz: number;
  largest: number;
  contents: number;
  blocks: ByAxis<(Block & Part)[]>;
  /** A float64 for each line. */
  sums: ByAxis<Part>;
  squares: ByAxis<Part>;
}

export function transposeIndex({ shape, blocks, sums, squares, ...rest }: Index): Index {
  return {
    ...rest,
    shape: swap(shape),
    blocks: swap(blocks),
    sums: swap(sums),
    squares: swap(squares),
  };
}

export async function writePart(file: ScratchFile, bytes: Uint8Array): Promise<Part> {
  return { offset: await file.append(bytes), bytes: bytes.length, checksum: crc32(bytes) };
}

export type ReadPart = (part: Part, into?: Uint8Array) => Promise<Uint8Array>;

/**
 * The native passes check no bounds, so they must see only what was written. A part is checked
 * when it is first read, and again once the file shows any sign of change.
 */
export function partReader(handle: FileHandle, name: string): ReadPart {
  const checkedAt = new Map<Part, number>();
  return async (part, into = new Uint8Array(part.bytes)) => {
    if (handle.fd < 0) throw new Error('This matrix has been closed.');
    const isWhole = await readFully(handle, into, part.offset);
    const { ctimeMs } = await handle.stat();
    if (!isWhole || (checkedAt.get(part) !== ctimeMs && crc32(into) !== part.checksum)) {
      throw damaged(name, `the bytes from ${part.offset} on are not those that were written`);
    }
    checkedAt.set(part, ctimeMs);
    return into;
  };
}

export const damaged = (name: string, why: string): Error =>
  new Error(`The blocks in ${name} are damaged: ${why}. Remove them, and prepare them again.`);

export async function openStore(
  { shape, nnz, largest, contents, blocks, sums, squares }: Index,
  read: ReadPart,
  { close, select }: Pick<DiskMatrix, 'close' | 'select'>,
): Promise<DiskMatrix> {
  const numbers = async (part: Part) => new Float64Array((await read(part)).buffer);
  const checksum = (parts: Part[]) => crc32(bytesOf(Uint32Array.from(parts, (it) => it.checksum)));
  return {
    shape,
    nnz,
    largest,
    contents,
    blocks,
    sums: [await numbers(sums[0]), await numbers(sums[1])],
    squares: [await numbers(squares[0]), await numbers(squares[1])],
    checksums: [checksum(blocks[0]), checksum(blocks[1])],
    read: async (axis, index, into) => void (await read(blocks[axis][index], into)),
    ...DISK_METHODS,
    makeExecutor: blockExecutor(),
    select,
    close,
  };
}
