import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { temporaryIn } from '../temporary.js';
import { fileError, renameDurably } from '../write-atomically.js';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** A file that is appended to, and read anywhere. */
export class ScratchFile {
  size = 0;

  private constructor(
    readonly handle: FileHandle,
    private readonly folder: string,
    private readonly path: string,
    private readonly release: () => void,
  ) {}

  /** Unless it is `toKeep`, it loses its name at once, and the system frees it even after a kill. */
  static async create(folder: string, toKeep = false): Promise<ScratchFile> {
    const { path, release } = await temporaryIn(folder);
    const handle = await open(path, 'wx+').catch((cause) => {
      release();
      throw writeError(folder, cause);
    });
    if (!toKeep) await rm(path).then(release, () => {});
    return new ScratchFile(handle, folder, path, release);
  }

  /** Gives the place of the bytes in the file. */
  async append(bytes: Uint8Array): Promise<number> {
    const offset = this.size;
    this.size += bytes.length;
    for (let done = 0; done < bytes.length;) {
      const write = this.handle.write(bytes, done, bytes.length - done, offset + done);
      done += (await this.explained(write)).bytesWritten;
    }
    return offset;
  }

  async keepAs(name: string): Promise<void> {
    await this.explained(this.handle.sync());
    await this.explained(renameDurably(this.path, join(this.folder, name)));
  }

  async close(): Promise<void> {
    await this.handle.close();
    await rm(this.path, { force: true });
    this.release();
  }

  private explained<T>(action: Promise<T>): Promise<T> {
    return action.catch((cause) => Promise.reject(writeError(this.folder, cause)));
  }
}

/** Fills `into`, and gives false if the file ends too soon. */
export async function readFully(handle: FileHandle, into: Uint8Array, at: number) {
  for (let done = 0; done < into.length;) {
    const { bytesRead } = await handle.read(into, done, into.length - done, at + done);
    if (bytesRead === 0) return false;
    done += bytesRead;
  }
  return true;
}

function writeError(folder: string, cause: unknown): unknown {
  const { code = '' } = cause as NodeJS.ErrnoException;
  if (!NO_ROOM.includes(code)) return fileError('write', folder, cause);
  const text =
    `There is no room for the blocks in ${folder}: the disk is full, or a limit was reached ` +
    `(${code}). Preparing takes up to 24 bytes for each non-zero. Free some space, or keep the ` +
    'blocks on another disk.';
  return Object.assign(new Error(text, { cause }), { code });
}
