// The formats that are read a slice at a time.
import { latin1 } from './text.js';
import type { MatrixFile, SlicedFile } from './types.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';

/** A file may begin with a block of its writer's own, as MATLAB's do: 512 bytes, or twice that, and so on. */
export function isHdf5({ size, read }: SlicedFile): boolean {
  const bytes = new Uint8Array(SIGNATURE.length);
  for (let offset = 0; offset + bytes.length <= size; offset = 2 * offset || 512) {
    read(bytes, offset);
    if (latin1(bytes) === SIGNATURE) return true;
  }
  return false;
}

export function isParquet({ size, read }: SlicedFile): boolean {
  const bytes = new Uint8Array(Math.min(size, 5));
  read(bytes, 0);
  return latin1(bytes) === 'PAR1\x15';
}

export function sliced({ name, bytes }: MatrixFile): SlicedFile {
  const read = (target: Uint8Array, at: number) =>
    target.set(bytes.subarray(at, at + target.length));
  return { name, size: bytes.length, read };
}
