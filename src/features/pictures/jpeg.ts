import jpeg from 'jpeg-js';
import { latin1 } from '../../io/text.js';
import { upright } from './orientation.js';
import type { Picture } from './picture.js';

export function decode(bytes: Uint8Array, maxPixels: number): Picture {
  const picture = jpeg.decode(bytes, {
    useTArray: true,
    ...(holdsRgb(bytes) && { colorTransform: false }),
    tolerantDecoding: false,
    maxResolutionInMP: maxPixels / 1e6,
    maxMemoryUsageInMB: 2048,
  });
  const { width, height, data, exifBuffer } = picture as typeof picture & {
    exifBuffer?: Uint8Array;
  };
  if (width * height === 0) throw new Error('it has no pixels');
  // jpeg-js leaves a byte of padding before the TIFF header.
  return upright({ width, height, data }, exifBuffer?.subarray(1));
}

/** Whether three channels are red, green and blue, by libjpeg's rules. jpeg-js takes any for YCbCr. */
function holdsRgb(bytes: Uint8Array): boolean {
  let adobe: number | undefined;
  let channels = '';
  // The segments before the first scan.
  for (let at = 2; bytes[at] === 0xff && bytes[at + 1] !== 0xda;) {
    const [marker, end] = [bytes[at + 1], at + 2 + 256 * bytes[at + 2] + bytes[at + 3]];
    const body = latin1(bytes.subarray(at + 4, Math.min(end, at + 20)));
    if (marker === 0xe0 && body.startsWith('JFIF')) return false;
    if (marker === 0xee && body.startsWith('Adobe')) adobe = bytes[at + 15];
    if (marker >= 0xc0 && marker <= 0xc2) channels = body[6] + body[9] + body[12];
    at = marker === 0xff ? at + 1 : end;
  }
  return adobe === undefined ? channels === 'RGB' : adobe === 0;
}
