import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Checkpoint } from '../../../estimator/types.js';
import { checkpointFile } from '../../../node/model-file.js';

const pathIn = (out: string) => join(out, 'checkpoint.nmf');

/** Where a fit from disk keeps its progress until its results are written. */
export function checkpointIn(out: string): Checkpoint {
  const file = checkpointFile(pathIn(out));
  const save: Checkpoint['save'] = async (bytes) => {
    await mkdir(out, { recursive: true });
    await file.save(bytes);
  };
  return { ...file, save };
}

export const hasCheckpoint = (out: string): boolean => existsSync(pathIn(out));

export const removeCheckpoint = (out: string): Promise<void> => rm(pathIn(out), { force: true });
