import type { Source } from '../../../features/types.js';
import { plural } from '../../../io/messages.js';
import type { Annotations, MatrixFile } from '../../../io/types.js';

export async function readFile(file: File): Promise<MatrixFile> {
  try {
    return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new Error(`${file.name} could not be opened. It may have moved, or be over 2 GiB.`);
  }
}

export const sourceOf = (file: File): Source => ({
  // Within the chosen folder, as the command line names it.
  name: file.webkitRelativePath?.replace(/^[^/]*\//, '') || file.name,
  type: file.type,
  read: async () => (await readFile(file)).bytes,
  peek: async (length) => new Uint8Array(await file.slice(0, length).arrayBuffer()),
});

/** The annotation that best passes for a class: the first with a few values that repeat. */
export const labelsOf = (annotations: Annotations = {}) =>
  Object.values(annotations).find((values) => {
    const { size } = new Set(values);
    return size > 1 && size <= Math.min(50, values.length / 2);
  });

export const titleOf = (files: readonly File[], noun: string): string =>
  files.length === 1 ? files[0].name : plural(files.length, noun);
