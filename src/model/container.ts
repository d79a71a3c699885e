import { crc32 } from '../util/crc32.js';

// The bytes of a model file, as docs/model-format.md lays them out. All numbers are little-endian.

/** The latest that this release reads. */
export const VERSION = 3;
/** As in PNG, the high byte and line ends show a file that was passed through a text channel. */
const MAGIC = [0x89, 0x4e, 0x4d, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const AT = { version: 8, headerBytes: 12, valueCount: 16, header: 20 };
const CHECKSUM_BYTES = 4;

/** A JSON header, then `blocks` end to end as float32, then a checksum. */
export function pack(header: object, blocks: Float32Array[], version = 1): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(header));
  const headerBytes = Math.ceil(json.length / 4) * 4;
  const valueCount = blocks.reduce((count, block) => count + block.length, 0);
  let at = AT.header + headerBytes;
  const bytes = new Uint8Array(at + 4 * valueCount + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(AT.version, version, true);
  view.setUint32(AT.headerBytes, headerBytes, true);
  view.setUint32(AT.valueCount, valueCount, true);
  bytes.fill(0x20, AT.header, at).set(json, AT.header);
  for (const block of blocks) {
    for (let k = 0; k < block.length; k++, at += 4) view.setFloat32(at, block[k], true);
  }
  view.setUint32(at, crc32(bytes.subarray(0, at)), true);
  return bytes;
}

/** The header's text and the values of an intact file. */
export function unpack(bytes: Uint8Array, name: string): { json: string; values: Float32Array } {
  if (bytes.length === 0) throw new Error(`${name} is empty.`);
  if (MAGIC.some((byte, k) => k < bytes.length && bytes[k] !== byte)) {
    throw new Error(`${name} is not a tfjs-nmf model: it does not start as one.`);
  }
  if (bytes.length < AT.header) {
    throw new Error(`${name} is truncated: it ends after ${bytes.length} bytes.`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(AT.version, true);
  if (version > VERSION) {
    throw new Error(
      `${name} has format version ${version}, and this release of tfjs-nmf reads up to ` +
        `version ${VERSION}. Upgrade tfjs-nmf to open it.`,
    );
  }
  const start = AT.header + view.getUint32(AT.headerBytes, true);
  const end = start + 4 * view.getUint32(AT.valueCount, true);
  const size = end + CHECKSUM_BYTES;
  if (bytes.length < size) {
    throw new Error(`${name} is truncated: it has ${bytes.length} of its ${size} bytes.`);
  }
  if (bytes.length > size) {
    throw new Error(`${name} is damaged: it has ${bytes.length} bytes and should have ${size}.`);
  }
  if (view.getUint32(end, true) !== crc32(bytes.subarray(0, end))) {
    throw new Error(`${name} is damaged: its checksum does not match its contents.`);
  }
  const values = new Float32Array((end - start) / 4);
  for (let k = 0; k < values.length; k++) values[k] = view.getFloat32(start + 4 * k, true);
  return { json: new TextDecoder().decode(bytes.subarray(AT.header, start)), values };
}
