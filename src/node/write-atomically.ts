import { open, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { statOf } from './paths.js';
import { temporaryIn } from './temporary.js';

/** Text, bytes, or a sequence of either. */
export type Contents =
  string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/**
 * Writes a file so that, even after a crash, `path` holds either all of its old contents or all
 * of the new. A link is followed, and an existing file keeps its permissions.
 */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  try {
    const target = await realpath(path).catch(() => path);
    const existing = await statOf(target);
    // Renaming over a pipe or a device would replace it.
    if (existing && !existing.isFile()) await writeFile(target, contents);
    else await replace(target, contents, existing?.mode);
  } catch (cause) {
    throw fileError('write', path, cause);
  }
}

/** Names the user's path in a system error. Other errors pass as they are. */
export function fileError(action: 'read' | 'write', path: string, cause: unknown): unknown {
  const { errno, code } = (cause ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined) return cause;
  const reason =
    action === 'write' && code === 'ENOENT'
      ? 'its folder does not exist'
      : code === 'EISDIR'
        ? 'it is a folder'
        : (getSystemErrorMap().get(errno)?.[1] ?? code);
  return Object.assign(new Error(`Cannot ${action} ${path}: ${reason}.`, { cause }), { code });
}

/** `rename`, with the folder flushed, so that the new name outlasts a power cut. */
export async function renameDurably(from: string, to: string): Promise<void> {
  await rename(from, to);
  // Windows cannot open a folder, and some file systems cannot flush one.
  const folder = await open(dirname(to)).catch(() => {});
  await folder?.sync().catch(() => {});
  await folder?.close();
}

async function replace(target: string, contents: Contents, mode?: number): Promise<void> {
  const { path: temporary, release } = await temporaryIn(dirname(target));
  try {
    const file = await open(temporary, 'wx', mode);
    try {
      // Some file systems have no permissions to set.
      if (mode !== undefined) await file.chmod(mode).catch(() => {});
      await writeFile(file, contents);
      await file.sync();
    } finally {
      await file.close();
    }
    await renameDurably(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  } finally {
    release();
  }
}
