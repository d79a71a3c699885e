import { open, rm } from 'node:fs/promises';
import type { Checkpoint } from '../estimator/types.js';
import { checkOptions, nonNegative } from '../util/option-checks.js';
import { readBytes } from './saved-model-file.js';
import { writeAtomically } from './write-atomically.js';

/** A model file ends with its checksum, so its last bytes tell it from any other. */
const MARK_BYTES = 16;

const markOf = (bytes: Uint8Array) => bytes.subarray(-MARK_BYTES).join();

async function markAt(path: string): Promise<string | undefined> {
  const file = await open(path).catch(() => {});
  try {
    const stats = await file?.stat();
    if (!file || !stats?.isFile() || stats.size === 0) return undefined;
    const end = new Uint8Array(Math.min(stats.size, MARK_BYTES));
    await file.read(end, 0, end.length, stats.size - end.length);
    return markOf(end);
  } finally {
    await file?.close();
  }
}

/** Within a process, no save comes between another's look at the file and its write. */
let saving: Promise<unknown> = Promise.resolve();

/** A checkpoint that replaces, or removes, only what it has itself read or written. */
export function ownCheckpoint(path: string) {
  let seen: { mark?: string } | undefined;
  const isAnothers = async () => !!seen && ![undefined, seen.mark].includes(await markAt(path));
  async function save(bytes: Uint8Array): Promise<void> {
    if (await isAnothers()) {
      throw new Error(
        `Another fit has written to the checkpoint ${path} since this one began, so this one ` +
          'stops. Give each fit a checkpoint, or an output folder, of its own.',
      );
    }
    await writeAtomically(path, bytes);
    seen = { mark: markOf(bytes) };
  }
  return {
    name: path,
    async load() {
      const bytes = await readBytes(path).catch((error) => {
        if (error.code === 'ENOENT') return undefined;
        throw error;
      });
      seen = { mark: bytes && markOf(bytes) };
      return bytes;
    },
    save: (bytes: Uint8Array) => (saving = saving.catch(() => {}).then(() => save(bytes))),
    async remove() {
      if (seen && !(await isAnothers())) await rm(path, { force: true });
    },
  };
}

/**
 * Keeps a fit's progress in a file. After a kill, run the same program again and it goes on. A fit
 * stops with an error if another has written to the file meanwhile.
 *
 * ```js
 * await nmf.fit(X, { checkpoint: checkpointFile('fit.nmf') });
 * ```
 */
export function checkpointFile(path: string, options: { seconds?: number } = {}): Checkpoint {
  checkOptions(options, { seconds: nonNegative });
  const { name, load, save } = ownCheckpoint(path);
  return { ...options, name, load, save };
}
