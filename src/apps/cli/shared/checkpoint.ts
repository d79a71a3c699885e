import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ownCheckpoint } from '../../../node/checkpoint-file.js';

const pathIn = (out: string) => join(out, 'checkpoint.nmf');

/** Where a fit from disk keeps its progress until its results are written. */
export function checkpointIn(out: string) {
  const file = ownCheckpoint(pathIn(out));
  const save = async (bytes: Uint8Array) => {
    await mkdir(out, { recursive: true });
    await file.save(bytes);
  };
  return { ...file, save };
}

export const hasCheckpoint = (out: string): boolean => existsSync(pathIn(out));
