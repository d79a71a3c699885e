import { cutShort, plural } from './messages.js';
import type { MatrixFile } from './types.js';

/** The largest file that is read, before or after unpacking. */
export const MAX_FILE_BYTES = 2 ** 31 - 1;
/** Past `FREE_BYTES`, data may unpack to at most `MAX_RATIO` times its packed size. */
const FREE_BYTES = 2 ** 26;
const MAX_RATIO = 500;
const PIECE_BYTES = 2 ** 16;

/** Unpacks a stream, pulling its pieces no sooner than it needs them. */
export type Inflater = (pieces: Iterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** The platform's own inflater, which is fast and verifies checksums. */
export function nativeInflater(format: 'gzip' | 'deflate'): Inflater {
  return async function* (pieces) {
    const { readable, writable } = new DecompressionStream(format);
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    const feed = async () => {
      for (const piece of pieces) await writer.write(piece.slice());
      await writer.close();
    };
    // Whatever fails the writing side fails the reading side too, and is reported from there.
    feed().catch(() => {});
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    } finally {
      await reader.cancel().catch(() => {});
    }
  };
}

/** Refuses data that unpacks past the limits. */
export function checkUnpackedSize(name: string, packed: number, unpacked: number): void {
  if (unpacked > MAX_FILE_BYTES) {
    throw new RangeError(`${name} unpacks to more than the limit of 2 GiB.`);
  }
  if (unpacked > FREE_BYTES && unpacked > MAX_RATIO * packed) {
    throw new RangeError(
      `${name} unpacks to over ${MAX_RATIO} times its size (${plural(unpacked, 'byte')} or ` +
        'more), which is past the limit for archives. If it is genuine, save it uncompressed.',
    );
  }
}

/**
 * How many cells or pixels a packed file may stand for, if one of 1 MiB may have `free`. It grows
 * fast, since it is the small file that nobody expects to be costly.
 */
export const allowance = (free: number, fileBytes: number): number =>
  Math.floor(free * Math.max(fileBytes / 2 ** 20, 1) ** 2);

interface Sizes {
  /** The likely size of the result. */
  expected?: number;
  /** Stop once this many bytes are out. */
  enough?: number;
}

export async function inflate(
  { name, bytes }: MatrixFile,
  inflater: Inflater,
  { expected = PIECE_BYTES, enough = Infinity }: Sizes = {},
): Promise<Uint8Array> {
  let consumed = 0;
  function* pieces() {
    while (consumed < bytes.length) {
      const piece = bytes.subarray(consumed, consumed + PIECE_BYTES);
      consumed += piece.length;
      yield piece;
    }
  }
  async function* chunks() {
    try {
      yield* inflater(pieces());
    } catch {
      throw cutShort(name, 'its compressed data does not unpack');
    }
  }
  let result = new Uint8Array(estimateUnpackedSize(bytes, expected));
  let size = 0;
  for await (const chunk of chunks()) {
    const end = size + chunk.length;
    checkUnpackedSize(name, consumed, end);
    if (end > result.length) {
      const larger = new Uint8Array(Math.min(2 * end, MAX_FILE_BYTES));
      larger.set(result.subarray(0, size));
      result = larger;
    }
    result.set(chunk, size);
    size = end;
    if (size >= enough) break;
  }
  return result.subarray(0, size);
}

/** The file unpacked if it is gzipped, else as it is. */
export async function gunzip(
  file: MatrixFile,
  inflater = nativeInflater('gzip'),
): Promise<MatrixFile> {
  const { name, bytes } = file;
  if (!isGzip(bytes)) return file;
  return { name, bytes: await inflate(file, inflater, { expected: estimateUnpackedSize(bytes) }) };
}

export const isGzip = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** The size that a file claims to unpack to, by default as gzip does, at everyday ratios only. */
export function estimateUnpackedSize(
  bytes: Uint8Array,
  claimed = bytes.subarray(-4).reduceRight((size, byte) => size * 256 + byte, 0),
): number {
  return Math.min(claimed, 32 * bytes.length, MAX_FILE_BYTES);
}
