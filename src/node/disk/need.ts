// What a file would need of memory, from its header alone.
import type { ParseOptions } from '../../io/options.js';
import { LIMITS } from '../../matrix/limits.js';
import { MAX_FILE_BYTES } from '../../io/inflate.js';
import { usableMemory } from '../../util/machine.js';
import { findMatrixFiles } from '../read-files.js';
import { scanFile } from './scan/scan-file.js';
import { BLOCK_ENTRIES } from './store-matrix.js';

/** While it is read and fitted, an entry is in the file's form, the library's and the kernels'. */
const BYTES_PER_ENTRY = { dense: 16, sparse: 32 };
/** While a block is prepared, with what the collector has not freed yet. */
const BYTES_PER_BLOCK_ENTRY = 256;
/** Sorting reads a piece for each pair of blocks, so their number is bounded. */
const MOST_BLOCKS = 1000;

export interface Need {
  entries: number;
  bytes: number;
  /** Whether it cannot be read whole, however much memory there is. */
  isPastLimits: boolean;
}

/** Some systems count little of their memory as free, hence the floor. */
export const defaultBudget = (): number => Math.min(1.5e9, Math.max(usableMemory() / 2, 1e8));

export function blockEntriesFor(budget: number, need?: Need): number {
  const least = Math.max(2 ** 10, (need?.entries ?? 0) / MOST_BLOCKS);
  return Math.ceil(Math.min(Math.max(budget / BYTES_PER_BLOCK_ENTRY, least), BLOCK_ENTRIES));
}

/** Undefined for a file that cannot go to blocks. If it is faulty, reading it will say how. */
export async function estimateNeed(path: string, { variable, bandAxis }: ParseOptions<unknown>) {
  const paths = await findMatrixFiles(path).catch(() => undefined);
  return (
    paths &&
    scanFile(
      paths,
      { variable, bandAxis },
      async ({ count, dense, wholeBytes = 0 }): Promise<Need> => ({
        entries: count,
        bytes: count * BYTES_PER_ENTRY[dense ? 'dense' : 'sparse'],
        isPastLimits:
          count > LIMITS[dense ? 'denseEntries' : 'sparseEntries'] || wholeBytes > MAX_FILE_BYTES,
      }),
    ).catch(() => undefined)
  );
}
