// Files that must not outlive their process, however it ends.
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A folder may be shared with other machines, whose process numbers mean nothing here. */
const PREFIX = `.tfjs-nmf-scratch-${crc32(hostname()).toString(16)}-`;

const live = new Set<string>();

export const isScratch = (name: string): boolean => name.startsWith('.tfjs-nmf-scratch-');

/** A new path in `folder`. Until `release` is called, the file there goes when the process ends. */
export async function temporaryIn(folder: string) {
  await sweep(folder);
  const path = join(folder, `${PREFIX}${process.pid}-${randomBytes(6).toString('hex')}`);
  return { path, release: removeAtExit(path) };
}

/** Removes the scratch files of processes that were killed. */
export async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    if (!name.startsWith(PREFIX)) continue;
    try {
      process.kill(parseInt(name.slice(PREFIX.length)), 0);
    } catch (error) {
      const isGone = (error as NodeJS.ErrnoException).code === 'ESRCH';
      if (isGone) await rm(join(folder, name)).catch(() => {});
    }
  }
}

function removeAll(): void {
  for (const path of live) rmSync(path, { force: true });
}

function onSignal(signal: NodeJS.Signals): void {
  // A program that handles the signal goes on, or leaves through 'exit'.
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}

function removeAtExit(path: string): () => void {
  if (live.size === 0) {
    process.on('exit', removeAll);
    // In front, to count the listeners that listen only once.
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  }
  live.add(path);
  return () => {
    if (!live.delete(path) || live.size > 0) return;
    process.off('exit', removeAll);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
}
