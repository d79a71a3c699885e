import { stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';

/** Undefined if nothing can be found at `path`. */
export const statOf = (path: string) => stat(path).catch(() => undefined);

/** The name of a file or folder without its place, even if the path is "." or "..". */
export const nameOf = (path: string): string => basename(resolve(path));

/** The full path if it exists, or else the closest one above it that does. */
export async function nearestExisting(path: string): Promise<string> {
  let nearest = resolve(path);
  while (!(await statOf(nearest)) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  return nearest;
}
