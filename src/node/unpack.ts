import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { createGunzip, gunzip as gunzipWhole } from 'node:zlib';
import { estimateUnpackedSize, gunzip, isGzip, type Inflater } from '../io/inflate.js';
import type { MatrixFile } from '../io/types.js';
import { bytesOf } from '../util/bytes.js';
import { statOf } from './paths.js';

/** A larger file may never be read whole, so it is not unpacked ahead. */
const AHEAD_BYTES = 2 ** 26;

let ahead: { packed: Buffer; unpacked: Promise<Uint8Array | undefined> } | undefined;

/** Unlike DecompressionStream, zlib is sure to read files of several members, as bgzip writes. */
const zlibInflater: Inflater = (pieces) =>
  Readable.from(pieces, { highWaterMark: 1 }).pipe(createGunzip({ chunkSize: 2 ** 17 }));

/** The file unpacked if it is gzipped, else as it is. */
export async function unpack(file: MatrixFile): Promise<MatrixFile> {
  if (!isGzip(file.bytes)) return file;
  const begun = ahead?.packed.equals(file.bytes) ? ahead.unpacked : undefined;
  if (begun) ahead = undefined;
  const bytes = await (begun ?? unpackAtOnce(file.bytes));
  return bytes ? { ...file, bytes } : gunzip(file, zlibInflater);
}

/** Begins on another core to unpack a file that will soon be read. Its faults are found then. */
export async function unpackAhead(path: string): Promise<void> {
  const found = await statOf(path);
  if (!path.endsWith('.gz') || !found?.isFile() || found.size > AHEAD_BYTES / 4) return;
  const packed = await readFile(path).catch(() => undefined);
  if (packed && estimateUnpackedSize(packed) <= AHEAD_BYTES)
    ahead = { packed, unpacked: unpackAtOnce(packed) };
}

/** Most files give their true size, and need no copying. The rest are left to `gunzip`. */
async function unpackAtOnce(bytes: Uint8Array): Promise<Uint8Array | undefined> {
  const size = estimateUnpackedSize(bytes);
  const limits = { chunkSize: size + 64, maxOutputLength: size };
  return promisify(gunzipWhole)(bytes, limits).then(bytesOf, () => undefined);
}
