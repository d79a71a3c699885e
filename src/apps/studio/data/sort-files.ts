import { sortFiles as sortSources, type Sorted } from '../../../features/sort-files.js';
import { sourceOf } from './files.js';

export async function sortFiles(given: readonly File[]): Promise<Sorted<File>> {
  const sorted = await sortSources(given.map((file) => ({ ...sourceOf(file), file })));
  if (!sorted) throw new Error('There are no files in that folder.');
  return { ...sorted, files: sorted.files.map(({ file }) => file) };
}
