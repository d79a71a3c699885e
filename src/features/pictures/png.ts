import { Unzlib } from 'fflate';
// The package's main file needs Node's zlib, which would stop a bundler; this one has its own.
import pngjs from 'pngjs/browser.js';
import { allowance } from '../../io/inflate.js';
import { Unsupported } from '../../io/messages.js';
import { latin1 } from '../../io/text.js';
import { viewOf } from '../../util/bytes.js';
import { crc32 } from '../../util/crc32.js';
import { sum } from '../../util/numbers.js';
import { upright } from './orientation.js';
import type { Picture } from './picture.js';

const { PNG } = pngjs;
/** pngjs reads only a Buffer. Pages have none, but it brings its own. */
const OwnBuffer = new PNG({ width: 1, height: 1 }).data.constructor as typeof Buffer;
/** Four channels of 16 bits, and the byte before each row. */
const MOST_BYTES_A_PIXEL = 9;
const FREE_PIXELS = 25e6;
const SPARE_BYTES = 2 ** 24;
/** Deflate unpacks to at most this many times its size. */
const MOST_RATIO = 1032;

export function decode(bytes: Uint8Array, maxPixels: number): Picture {
  const view = viewOf(bytes);
  const { end, exif, packed } = readChunks(bytes, view);
  const pixels = view.getUint32(16) * view.getUint32(20);
  const most = Math.min(maxPixels, allowance(FREE_PIXELS, bytes.length));
  if (pixels > most) {
    throw new Unsupported(
      `has over ${Math.floor(most / 1e6)} million pixels, the limit for a file of its size; scale it down`,
    );
  }
  checkUnpacked(packed, pixels * MOST_BYTES_A_PIXEL + SPARE_BYTES);
  // Dim pictures from microscopes and scanners would lose their detail in 8 bits.
  const deep = bytes[24] === 16;
  const file = OwnBuffer.from(bytes.subarray(0, end));
  const { width, height, data } = PNG.sync.read(file, { skipRescale: deep, checkCRC: false });
  const values = deep ? new Float32Array(data).map((value) => value / 257) : data;
  return upright({ width, height, data: values }, exif);
}

/** pngjs unpacks all the data that there is, however few pixels it is for. */
function checkUnpacked(packed: Uint8Array[], limit: number): void {
  if (MOST_RATIO * sum(packed.map(({ length }) => length)) <= limit) return;
  let size = 0;
  const inflater = new Unzlib(({ length }) => {
    if ((size += length) > limit) throw new Error('it has far more data than its pixels need');
  });
  const step = 2 ** 14;
  for (const chunk of packed) {
    for (let at = 0; at < chunk.length; at += step) inflater.push(chunk.subarray(at, at + step));
  }
}

/** Checks every chunk, as pngjs does not, and finds the last: some programs write on after it. */
function readChunks(bytes: Uint8Array, view: DataView) {
  let exif: Uint8Array | undefined;
  const packed = [];
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + view.getUint32(at);
    if (end + 4 > bytes.length) break;
    const tag = latin1(bytes.subarray(at + 4, at + 8));
    if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end)) {
      throw new Error(`the chunk at byte ${at} fails its checksum`);
    }
    if (tag === 'eXIf') exif = bytes.subarray(at + 8, end);
    if (tag === 'IDAT') packed.push(bytes.subarray(at + 8, end));
    at = end + 4;
    if (tag === 'IEND') return { end: at, exif, packed };
  }
  throw new Error('it ends before its last chunk');
}

export function encode(width: number, height: number, rgba: Uint8Array): Uint8Array<ArrayBuffer> {
  const png = new PNG({ width, height });
  png.data.set(rgba);
  return new Uint8Array(PNG.sync.write(png));
}
