import { open, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Source } from '../features/types.js';
import { statOf } from './paths.js';
import { loadFile } from './read-files.js';

export function fileSource(path: string, name = path): Source {
  return {
    name,
    read: async () => (await loadFile(path)).bytes,
    async peek(length) {
      const file = await open(path);
      const { buffer, bytesRead } = await file
        .read(new Uint8Array(length), 0, length)
        .finally(() => file.close());
      return buffer.subarray(0, bytesRead);
    },
  };
}

/** The files in and below a folder, named by their paths within it. */
export async function folderSources(root: string, within = ''): Promise<Source[]> {
  const entries = await readdir(join(root, within), { withFileTypes: true });
  // The results of an earlier run are not data.
  if (within && entries.some(({ name }) => name === 'H.csv')) return [];
  const lists = entries.map(async (entry) => {
    const name = within + entry.name;
    if (entry.isDirectory()) return entry.name[0] === '.' ? [] : folderSources(root, `${name}/`);
    // A link to a folder could lead in a circle, and a pipe could wait for ever.
    const target = entry.isSymbolicLink() ? await statOf(join(root, name)) : entry;
    return !target || target.isFile() ? [fileSource(join(root, name), name)] : [];
  });
  return (await Promise.all(lists)).flat();
}
