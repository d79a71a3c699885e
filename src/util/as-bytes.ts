import { bytesOf } from './bytes.js';
import { show } from './show.js';

/** A file's contents as bytes, without a copy. Errors call the file by `name`. */
export function asBytes(input: Uint8Array | ArrayBuffer, name: string): Uint8Array {
  if (ArrayBuffer.isView(input)) return bytesOf(input);
  if (typeof input?.byteLength === 'number') return new Uint8Array(input);
  throw new TypeError(`${name} is read from a Uint8Array or an ArrayBuffer; got ${show(input)}.`);
}
