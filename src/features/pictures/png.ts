// The package's main file needs Node's zlib, which would stop a bundler; this one has its own.
import pngjs from 'pngjs/browser.js';
import { latin1 } from '../../io/text.js';
import { viewOf } from '../../util/bytes.js';
import { crc32 } from '../../util/crc32.js';
import { upright } from './orientation.js';
import type { Picture } from './picture.js';

const { PNG } = pngjs;
/** pngjs reads only a Buffer. Pages have none, but it brings its own. */
const OwnBuffer = new PNG({ width: 1, height: 1 }).data.constructor as typeof Buffer;

export function decode(bytes: Uint8Array, maxPixels: number): Picture {
  const view = viewOf(bytes);
  const { end, exif } = readChunks(bytes, view);
  if (view.getUint32(16) * view.getUint32(20) > maxPixels) {
    throw new RangeError(`it has over ${maxPixels / 1e6} million pixels`);
  }
  // Dim pictures from microscopes and scanners would lose their detail in 8 bits.
  const deep = bytes[24] === 16;
  const file = OwnBuffer.from(bytes.subarray(0, end));
  const { width, height, data } = PNG.sync.read(file, { skipRescale: deep, checkCRC: false });
  const values = deep ? new Float32Array(data).map((value) => value / 257) : data;
  return upright({ width, height, data: values }, exif);
}

/** Checks every chunk, as pngjs does not, and finds the last: some programs write on after it. */
function readChunks(bytes: Uint8Array, view: DataView) {
  let exif: Uint8Array | undefined;
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + view.getUint32(at);
    if (end + 4 > bytes.length) break;
    const tag = latin1(bytes.subarray(at + 4, at + 8));
    if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end)) {
      throw new Error(`the chunk at byte ${at} fails its checksum`);
    }
    if (tag === 'eXIf') exif = bytes.subarray(at + 8, end);
    at = end + 4;
    if (tag === 'IEND') return { end: at, exif };
  }
  throw new Error('it ends before its last chunk');
}

export function encode(width: number, height: number, rgba: Uint8Array): Uint8Array<ArrayBuffer> {
  const png = new PNG({ width, height });
  png.data.set(rgba);
  return new Uint8Array(PNG.sync.write(png));
}
