import { NMF } from '../estimator/nmf.js';
import type { LoadOptions } from '../estimator/types.js';
import { readSavedModel } from './saved-model-file.js';
import { writeAtomically } from './write-atomically.js';

/** Writes a model file. Even after a crash, `path` holds all of the old file or all of the new. */
export async function saveModel(path: string, model: NMF): Promise<void> {
  if (typeof model?.toBytes !== 'function') {
    throw new TypeError('saveModel takes a path and then an NMF.');
  }
  await writeAtomically(path, model.toBytes());
}

/** Opens a model file from `saveModel`, the command line, or a checkpoint. */
export async function loadModel(path: string, options?: LoadOptions): Promise<NMF> {
  return NMF.fromSaved(await readSavedModel(path), options);
}
