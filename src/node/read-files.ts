import { readSync } from 'node:fs';
import { open, readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MAX_FILE_BYTES } from '../io/inflate.js';
import { findMatrixIn } from '../io/folder.js';
import { findNameFiles, isMarket } from '../io/market/name-files.js';
import type { MatrixFile, SlicedFile } from '../io/types.js';
import { unpack } from './unpack.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
};

export async function explained<T>(path: string, action: Promise<T>): Promise<T> {
  try {
    return await action;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = REASONS[code ?? ''] ?? message;
    throw Object.assign(new Error(`Cannot read ${path}: ${reason}.`, { cause }), { code });
  }
}

/** A file's contents, unpacked if it is gzipped. */
export async function loadFile(path: string): Promise<MatrixFile> {
  const { size } = await explained(path, stat(path));
  if (size > MAX_FILE_BYTES) throw new RangeError(`${path} is over the limit of 2 GiB.`);
  return unpack({ name: path, bytes: await explained(path, readFile(path)) });
}

/** The files of the matrix at `path`: a folder, or a file, which may have its names beside it. */
export async function findMatrixFiles(path: string): Promise<string[]> {
  const within = (folder: string, files: { name: string }[]) =>
    files.map(({ name }) => join(folder, name));
  const list = async (folder: string) => (await readdir(folder)).sort().map((name) => ({ name }));

  if ((await explained(path, stat(path))).isDirectory()) {
    return within(path, findMatrixIn(path, await explained(path, list(path))));
  }
  // A file can be readable in a folder that cannot be listed.
  const matrix = { name: basename(path) };
  const siblings = isMarket(matrix) ? await list(dirname(path)).catch(() => []) : [];
  const names = findNameFiles(matrix, siblings);
  return names.length > 0 ? within(dirname(path), [matrix, ...names]) : [path];
}

/** Runs `use` on a file that is read from the disk in slices. Undefined for a folder or a pipe. */
export async function ifSliced<T>(path: string, use: (file: SlicedFile) => Promise<T>) {
  const stats = await explained(path, stat(path));
  // A pipe can be read only once.
  if (!stats.isFile()) return undefined;
  const handle = await explained(path, open(path));
  const read = (target: Uint8Array, position: number) => {
    if (readSync(handle.fd, target, 0, target.length, position) === target.length) return;
    throw new Error(`${path} changed while it was read.`);
  };
  try {
    return await use({ name: path, size: stats.size, read });
  } finally {
    await handle.close();
  }
}
