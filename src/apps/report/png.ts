import { zlibSync } from 'fflate';
import { concatBytes } from '../../util/bytes.js';
import { crc32 } from '../../util/crc32.js';
import { toBase64 } from './html.js';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);

const word = (value: number) => Uint8Array.of(24, 16, 8, 0).map((shift) => value >>> shift);

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatBytes([new TextEncoder().encode(type), data]);
  return concatBytes([word(data.length), body, word(crc32(body))]);
}

/** A small PNG as a data URL, from grey or RGB bytes that run row by row. */
export function pngUrl(width: number, height: number, pixels: Uint8ClampedArray): string {
  const stride = pixels.length / height;
  // Each line starts with its filter, 0.
  const lines = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) {
    lines.set(pixels.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  }
  // Eight bits of grey or of each colour; the standard compression and filters; not interlaced.
  const format = [8, stride === width ? 0 : 2, 0, 0, 0];
  const bytes = concatBytes([
    SIGNATURE,
    chunk('IHDR', Uint8Array.of(...word(width), ...word(height), ...format)),
    chunk('IDAT', zlibSync(lines, { level: 1 })),
    chunk('IEND', new Uint8Array()),
  ]);
  return `data:image/png;base64,${toBase64(bytes)}`;
}
