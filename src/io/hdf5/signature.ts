import { latin1 } from '../text.js';
import type { MatrixFile, SlicedFile } from '../types.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';
/** MATLAB puts a header of its own in front. */
const OFFSETS = [0, 512, 1024, 2048];

export function isHdf5({ size, read }: SlicedFile): boolean {
  const bytes = new Uint8Array(SIGNATURE.length);
  return OFFSETS.some((offset) => {
    if (offset + bytes.length > size) return false;
    read(bytes, offset);
    return latin1(bytes) === SIGNATURE;
  });
}

export function sliced({ name, bytes }: MatrixFile): SlicedFile {
  const read = (target: Uint8Array, at: number) =>
    target.set(bytes.subarray(at, at + target.length));
  return { name, size: bytes.length, read };
}
