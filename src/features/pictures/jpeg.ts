import jpeg from 'jpeg-js';
import { Unsupported } from '../../io/messages.js';
import { latin1 } from '../../io/text.js';
import { upright } from './orientation.js';
import type { Picture } from './picture.js';

export function decode(bytes: Uint8Array, maxPixels: number): Picture {
  const segments = segmentsOf(bytes);
  const frame = segments.find(({ marker }) => isFrame(marker));
  if (frame) checkCoding(frame);
  const picture = jpeg.decode(bytes, {
    useTArray: true,
    ...(holdsRgb(segments) && { colorTransform: false }),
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

interface Segment {
  marker: number;
  /** Its first bytes. */
  body: string;
}

/** The segments before the first scan. */
function segmentsOf(bytes: Uint8Array): Segment[] {
  const segments = [];
  for (let at = 2; bytes[at] === 0xff && bytes[at + 1] !== 0xda;) {
    const [marker, end] = [bytes[at + 1], at + 2 + 256 * bytes[at + 2] + bytes[at + 3]];
    segments.push({ marker, body: latin1(bytes.subarray(at + 4, Math.min(end, at + 20))) });
    at = marker === 0xff ? at + 1 : end;
  }
  return segments;
}

const isFrame = (marker: number) =>
  (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) || marker === 0xf7;

function checkCoding({ marker, body }: Segment): void {
  const bits = body.charCodeAt(0);
  const coding = [
    marker % 4 === 3 && 'lossless coding',
    marker & 8 && 'arithmetic coding',
    marker & 4 && 'hierarchical coding',
    bits === 12 && '12 bits a sample',
  ].find(Boolean);
  if (coding)
    throw new Unsupported(`is a JPEG file with ${coding}, which is not read; convert it to PNG`);
}

/** Whether three channels are red, green and blue, by libjpeg's rules. jpeg-js takes any for YCbCr. */
function holdsRgb(segments: Segment[]): boolean {
  const find = (wanted: number, start: string) =>
    segments.find(({ marker, body }) => marker === wanted && body.startsWith(start))?.body;
  if (find(0xe0, 'JFIF')) return false;
  const adobe = find(0xee, 'Adobe');
  const frame = segments.find(({ marker }) => isFrame(marker))?.body ?? '';
  return adobe ? adobe[11] === '\0' : frame[6] + frame[9] + frame[12] === 'RGB';
}
