import { latin1 } from '../../io/text.js';
import { viewOf } from '../../util/bytes.js';

export interface Chunk {
  start: number;
  /** As declared: the file may end sooner. */
  size: number;
}

export const isWav = (bytes: Uint8Array): boolean =>
  /^(RIFF|RIFX|RF64)....WAVE$/s.test(latin1(bytes.subarray(0, 12)));

/** The chunks of a WAV file by their tags, and a reader of its numbers. */
export function openRiff(bytes: Uint8Array) {
  const view = viewOf(bytes);
  const little = latin1(bytes.subarray(0, 4)) !== 'RIFX';
  const u16 = (at: number) => view.getUint16(at, little);
  const u32 = (at: number) => view.getUint32(at, little);
  const chunks = new Map<string, Chunk>();
  for (let at = 12; at + 8 <= bytes.length && !(chunks.has('fmt ') && chunks.has('data'));) {
    const size = u32(at + 4);
    const tag = latin1(bytes.subarray(at, at + 4));
    if (['fmt ', 'ds64', 'data'].includes(tag)) chunks.set(tag, { start: at + 8, size });
    at += 8 + size + (size % 2);
  }
  /** Whether the rest of the file is whole chunks, as samples never are. */
  function areChunksFrom(at: number): boolean {
    while (at + 8 <= bytes.length && /^[\w ]{4}$/.test(latin1(bytes.subarray(at, at + 4)))) {
      const end = at + 8 + u32(at + 4);
      at = end + (end < bytes.length ? u32(at + 4) % 2 : 0);
    }
    return at === bytes.length;
  }
  return { chunks, little, u16, u32, areChunksFrom };
}

/** The sample rate that a WAV or FLAC file declares. Browsers decode sound without telling it. */
export function declaredRate(bytes: Uint8Array): number | undefined {
  if (bytes.length < 44) return undefined;
  if (latin1(bytes.subarray(0, 4)) === 'fLaC') {
    return (bytes[18] << 12) | (bytes[19] << 4) | (bytes[20] >> 4);
  }
  if (!isWav(bytes)) return undefined;
  const { chunks, u32 } = openRiff(bytes);
  const start = chunks.get('fmt ')?.start ?? Infinity;
  return start + 8 <= bytes.length ? u32(start + 4) : undefined;
}
