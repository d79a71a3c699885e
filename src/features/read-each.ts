import type { MatrixFile } from '../io/types.js';
import { listNames } from './shared.js';
import type { Source } from './types.js';

/**
 * Decodes files one at a time. A stray file should not cost the user a collection, so up to
 * `tolerated` failures only give a note; more, such as a wrong encoding makes, must be settled.
 */
export async function readEach<T>(
  sources: readonly Source[],
  tolerated: number,
  decode: (file: MatrixFile) => T | Promise<T>,
  use: (decoded: T, name: string) => void,
): Promise<string[]> {
  const failures: { name: string; error: unknown }[] = [];
  for (const source of sources) {
    const { name } = source;
    let decoded: T;
    try {
      decoded = await decode({ name, bytes: await source.read() });
    } catch (error) {
      if (failures.push({ name, error }) > tolerated) throw failures[0].error;
      continue;
    }
    use(decoded, name);
  }
  return failures[0] ? [`could not read ${listNames(failures.map(({ name }) => name))}`] : [];
}
