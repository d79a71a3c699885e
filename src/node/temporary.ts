// Files that must not outlive their process, however it ends.
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { lstat, readdir, rm, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { isPresent, placeOf, showPresence } from './presence.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PREFIX = '.tfjs-nmf-scratch-';
const SOCKET = '.live';
/** Where its owner cannot be asked, a file is in use as long as it is touched now and then. */
const TOUCH_MS = 30_000;
const STALE_MS = 3_600_000;

const live = new Set<string>();

export const isScratch = (name: string): boolean => name.startsWith(PREFIX);

/** What the scratch files begin with whose owners can be asked from here. */
const nearPrefix = (folder: string) => `${PREFIX}${placeOf(folder)}-`;

/** A new path in `folder`. Until `release` is called, the file there goes when the process ends. */
export async function temporaryIn(folder: string) {
  const near = nearPrefix(folder);
  await sweep(folder, near);
  const path = join(folder, `${near}${randomBytes(8).toString('hex')}`);
  const touch = () => utimes(path, new Date(), new Date()).catch(() => {});
  const timer = setInterval(touch, TOUCH_MS).unref();
  const undo = [removeAtExit(path), await showPresence(path + SOCKET), () => clearInterval(timer)];
  return { path, release: () => undo.splice(0).forEach((step) => step()) };
}

/** Removes the scratch files of processes that were killed. */
export async function sweep(folder: string, near = nearPrefix(folder)): Promise<void> {
  const names = (await readdir(folder).catch(() => [])).filter(isScratch);
  for (const name of new Set(names.map((it) => it.replace(SOCKET, '')))) {
    const path = join(folder, name);
    if (live.has(path)) continue;
    const isNear = name.startsWith(near);
    const isInUse = (isNear ? await isPresent(path + SOCKET) : undefined) ?? (await isRecent(path));
    if (!isInUse) for (const each of [path, path + SOCKET]) await rm(each).catch(() => {});
  }
}

async function isRecent(path: string): Promise<boolean> {
  const stats = await lstat(path).catch(() => lstat(path + SOCKET).catch(() => {}));
  return !stats || Date.now() - stats.mtimeMs < STALE_MS;
}

function removeAll(): void {
  for (const path of live) for (const each of [path, path + SOCKET]) rmSync(each, { force: true });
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
