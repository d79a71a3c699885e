import { words } from './advice.js';
import { lineError, quote } from './messages.js';
import type { MatrixFile } from './types.js';

/** Strings end at about 2^29 characters in V8. */
const MAX_TEXT_BYTES = 500 * 2 ** 20;
const LINE_END = /\r\n?|\n/;

/** Bytes as characters, one each: for signatures and ASCII headers. */
export function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

/** The encoding shown by a byte-order mark, or by the zero bytes of UTF-16. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, 3));
  if (start === '\xef\xbb\xbf') return 'utf-8';
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 8 + 4 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** For readers that scan bytes: text that has a byte-order mark, as UTF-8 without one. */
export function withoutMark(bytes: Uint8Array): Uint8Array {
  const encoding = markedEncoding(bytes);
  return encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(bytes)) : bytes;
}

function decode(bytes: Uint8Array, encoding: string, fatal = false): string {
  const decoder = new TextDecoder(encoding, { fatal });
  if (decoder.encoding !== 'windows-1252') return decoder.decode(bytes);
  // Unless it is streaming, Node 20 takes this encoding for ISO 8859-1, which lacks € and œ.
  return decoder.decode(bytes, { stream: true });
}

function lineErrorAt(name: string, text: string, at: number, problem: string): Error {
  const lines = text.slice(0, at).split(LINE_END);
  const near = lines[lines.length - 1].slice(-12) + text.slice(at, at + 12).split(/[\r\n]/)[0];
  const advice = words`Name the file's encoding with ${{ encoding: undefined }}.`;
  return lineError(name, lines.length, [`${quote(near)} ${problem}. `, advice]);
}

/** What other code pages look like when taken for Windows-1252: odd symbols, runs of accents. */
const NOT_WESTERN = /[^\0-\x7fÀ-ÿŒœŠš\xa0£§©«®°±²µ·»€–—‘’“”…™]|[À-ÿ]{3}|[a-z][À-ÖØ-Þ]/;

function decodeFile({ name, bytes }: MatrixFile, given?: string): [text: string, note?: string] {
  const declared = markedEncoding(bytes) ?? given;
  const encoding = declared ?? 'utf-8';
  if (!/^utf-16/i.test(encoding)) refuseNul(name, latin1(bytes.subarray(0, 4096)));
  try {
    return [decode(bytes, encoding, true), encoding === 'utf-8' ? undefined : encoding];
  } catch {
    const lossy = decode(bytes, encoding);
    // Code pages seldom form UTF-8 sequences by chance, so mostly sound text is damaged UTF-8.
    const count = (pattern: RegExp) => lossy.match(pattern)?.length ?? 0;
    if (declared || count(/[\x80-\ufffc]/g) > count(/\ufffd/g)) {
      throw lineErrorAt(name, lossy, lossy.indexOf('\ufffd'), `is not valid ${encoding}`);
    }
    const text = decode(bytes, 'windows-1252');
    const odd = text.search(NOT_WESTERN);
    if (odd >= 0) throw lineErrorAt(name, text, odd, 'is neither UTF-8 nor Western European text');
    return [text, 'not UTF-8, so windows-1252 assumed'];
  }
}

function refuseNul(name: string, text: string): void {
  const at = text.indexOf('\0');
  if (at < 0) return;
  throw lineError(
    name,
    text.slice(0, at).split(LINE_END).length,
    'there is a NUL byte, so the file is not text; nor is it in a binary format that can be read.',
  );
}

/** A file's text with LF line ends, and a note on its encoding unless that is UTF-8. */
export function readText(file: MatrixFile, encoding?: string): { text: string; notes: string[] } {
  if (file.bytes.length > MAX_TEXT_BYTES) {
    throw new RangeError(
      `${file.name} is over the limit of 500 MiB for text; save it as .npy or Matrix Market.`,
    );
  }
  const [text, note] = decodeFile(file, encoding);
  refuseNul(file.name, text);
  // DOS tools end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { text: body.replace(/\r+\n|\r/g, '\n'), notes: note ? [note] : [] };
}
