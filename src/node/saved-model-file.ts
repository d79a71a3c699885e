import { readFile } from 'node:fs/promises';
import { decodeModel, type SavedModel } from '../model/format.js';
import { fileError } from './write-atomically.js';

// Model files as host records, for code that works without an `NMF`.

export async function readSavedModel(path: string): Promise<SavedModel> {
  return decodeModel(await readBytes(path), path);
}

export function readBytes(path: string): Promise<Uint8Array> {
  return readFile(path).catch((cause) => {
    throw fileError('read', path, cause);
  });
}
