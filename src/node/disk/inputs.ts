// Tells whether the files that blocks were made from are still the same.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { explained } from '../read-files.js';

export interface Input {
  /** Changes with every write, and also when the file is only copied or touched. */
  stamp: string;
  bytes: number;
  checksum: number;
}

async function stampOf(path: string): Promise<Omit<Input, 'checksum'>> {
  const { size, ino, mtimeMs, ctimeMs } = await explained(path, stat(path));
  return { stamp: [size, ino, mtimeMs, ctimeMs].join(), bytes: size };
}

export async function checksumOf(path: string, signal?: AbortSignal): Promise<number> {
  let checksum = 0;
  for await (const piece of createReadStream(path, { highWaterMark: 2 ** 22 })) {
    signal?.throwIfAborted();
    checksum = crc32(piece, checksum);
  }
  return checksum;
}

export async function isUnchanged(path: string, then: Input, signal?: AbortSignal) {
  const { stamp, bytes } = await stampOf(path);
  if (bytes !== then.bytes) return false;
  return stamp === then.stamp || (await checksumOf(path, signal)) === then.checksum;
}

/** Gives a function that throws if one of the files has changed since this call. */
export async function watchInputs(paths: string[]) {
  const stamps = await Promise.all(paths.map(stampOf));
  return async () => {
    for (const [k, path] of paths.entries()) {
      if ((await stampOf(path)).stamp === stamps[k].stamp) continue;
      throw new Error(`${path} changed while it was read. Try again once it is complete.`);
    }
    return stamps;
  };
}
