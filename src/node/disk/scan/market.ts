import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { EntryReader } from '../../../io/market/entries.js';
import { readHeader } from '../../../io/market/header.js';
import { describeMarket } from '../../../io/market/parse.js';
import { Scanner } from '../../../io/market/scanner.js';
import { cutShort } from '../../../io/messages.js';
import { outline } from '../../../io/select.js';
import { latin1 } from '../../../io/text.js';
import { fileError } from '../../write-atomically.js';
import type { Scan, UseScan } from './types.js';

const PIECE_BYTES = 2 ** 20;
const [LF, CR] = [10, 13];

/** The file, unpacked, in pieces that end where lines do. */
async function* piecesOf(path: string, isPacked: boolean): AsyncGenerator<Uint8Array, void> {
  const file = createReadStream(path, { highWaterMark: PIECE_BYTES });
  const stream = isPacked
    ? pipeline(file, createGunzip({ chunkSize: PIECE_BYTES }), () => {})
    : file;
  let rest = Buffer.alloc(0);
  try {
    for await (const chunk of stream) {
      rest = Buffer.concat([rest, chunk]);
      if (rest.length < PIECE_BYTES) continue;
      // A piece with no line's end is no list of numbers, and the scanner will say so.
      const end = rest.lastIndexOf(LF) + 1 || rest.lastIndexOf(CR) + 1 || rest.length;
      yield new Uint8Array(rest.buffer, rest.byteOffset, end);
      rest = rest.subarray(end);
    }
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code?.startsWith('Z_')) throw cutShort(path, `it does not unpack (${message})`);
    throw fileError('read', path, cause);
  }
  yield new Uint8Array(rest);
}

/** Runs `use` on a Matrix Market file, whose entries may be in any order. Undefined for other files. */
export async function scanMarket<T>(path: string, isPacked: boolean, use: UseScan<T>) {
  const pieces = piecesOf(path, isPacked);
  try {
    const start = (await pieces.next()).value!;
    const [banner, mark] =
      /^(\xef\xbb\xbf|)\s*%+MatrixMarket/i.exec(latin1(start.subarray(0, 512))) ?? [];
    if (!banner) return undefined;
    const scanner = new Scanner(path, start.subarray(mark.length));
    const header = readHeader(scanner, false);
    const { shape, sparse, count, mirror } = header;
    const reader = new EntryReader(scanner, header);

    const entries: Scan['entries'] = async function* (size) {
      // A piece is under twice `PIECE_BYTES`; an entry takes two bytes or more, and may be mirrored.
      const room = size + 2 * PIECE_BYTES;
      const [lines, indices] = [new Int32Array(room), new Int32Array(room)];
      const values = new Float32Array(room);
      let count = 0;
      const add = (row: number, column: number, value: number) => {
        if (value === 0) return;
        lines[count] = column;
        indices[count] = row;
        values[count++] = value;
      };
      reader.read(add);
      for await (const piece of pieces) {
        if (count >= size) {
          yield { count, lines, indices, values };
          count = 0;
        }
        scanner.feed(piece);
        reader.read(add);
      }
      reader.finish();
      yield { count, lines, indices, values };
    };
    const label = () => ({ ...outline(shape), ...describeMarket(header) });
    const size = { count: mirror ? 2 * count : count, dense: !sparse };
    return await use({ name: path, shape, ...size, entries, label });
  } finally {
    await pieces.return();
  }
}
