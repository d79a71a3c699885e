import { tmpdir } from 'node:os';
import { crc32 } from 'node:zlib';
import { READ_OPTIONS, refuseTableOptions, type ParseOptions } from '../../io/options.js';
import type { ParsedMatrix } from '../../io/types.js';
import type { DiskMatrix } from '../../matrix/types.js';
import { OPTION_CHECKS } from '../../options/select.js';
import { callback, checkOptions, wholeNumber, type Check } from '../../util/option-checks.js';
import { findMatrixFiles } from '../read-files.js';
import { loadOptions, toPath, type ReadOptions } from '../read-host-matrix.js';
import { holdsBlocks, openFolder, readManifest, writeFolder } from './folder.js';
import { checksumOf, isUnchanged, watchInputs } from './inputs.js';
import { prepare } from './prepare.js';
import { scanFile } from './scan/scan-file.js';
import type { ScratchFile } from './scratch.js';
import { BLOCK_ENTRIES, storeTemporarily } from './store-matrix.js';

export interface OpenOptions extends ReadOptions {
  /** A folder in which to keep the blocks. If it has them already, they are used again. */
  blocks?: string | URL;
  /** The folder for blocks that are not kept. Default: the system's temporary folder. */
  scratch?: string | URL;
  /** About how many entries a block holds. Default 4,194,304. */
  blockEntries?: number;
  /** Reads NaN as 0. Without it, NaN is an error. */
  missing?: 'zero';
  signal?: AbortSignal;
  /** Gets the share of the preparation that is done, from 0 to 1. */
  onProgress?(share: number): void;
}

const CHECKS: Record<string, Check> = {
  blockEntries: wholeNumber(1),
  missing: [(value) => value === 'zero', '"zero"'],
  signal: OPTION_CHECKS.signal,
  onProgress: callback,
};

/**
 * As `readMatrix`, for data that does not fit in memory: an HDF5, Matrix Market or .npy file, a 10x
 * folder, or a folder of kept blocks. The matrix stays on disk, and the caller closes it.
 *
 * ```js
 * const { matrix, rowNames } = await openMatrix('cells.h5ad', { blocks: 'cells-blocks' });
 * const result = await factorize(matrix, { rank: 20 });
 * await matrix.close();
 * ```
 */
export async function openMatrix(
  path: string | URL,
  options: OpenOptions = {},
): Promise<ParsedMatrix<DiskMatrix>> {
  const { blocks, scratch, blockEntries, missing, signal, onProgress, ...rest } = options;
  checkOptions({ blockEntries, missing, signal, onProgress }, CHECKS);
  const place = toPath('The file to read', path);
  const folder = blocks === undefined ? undefined : toPath('blocks', blocks);
  const temporary = toPath('scratch', scratch ?? tmpdir());
  const reading = { ...(await loadOptions(rest)), missing };
  refuseTableOptions(place, reading);
  if (holdsBlocks(place)) {
    const stray = [...READ_OPTIONS, { key: 'blocks' as const }].find(({ key }) => options[key]);
    if (!stray) return openFolder(place, temporary);
    throw new Error(
      `${place} holds blocks that are prepared already, so ${stray.key} cannot apply.`,
    );
  }

  const paths = await findMatrixFiles(place);
  const writing = {
    scratch: folder ?? temporary,
    blockEntries: blockEntries ?? BLOCK_ENTRIES,
    ...{ signal, onProgress },
  };
  const checkInputs = await watchInputs(paths);
  const write = async (file: ScratchFile) => {
    const written = await scanFile(paths, reading, (scan) => prepare(scan, file, reading, writing))
      // A change is the likelier cause of any failure.
      .finally(checkInputs);
    if (written) return written;
    throw new Error(
      `${place} cannot be fitted from disk. Save it as .h5ad, Matrix Market or unpacked .npy.`,
    );
  };
  if (folder === undefined) {
    const { matrix, labels } = await storeTemporarily(writing.scratch, write);
    return { ...labels, matrix };
  }

  if (holdsBlocks(folder)) await checkOrigin(folder, paths, serializeOptions(reading), signal);
  else {
    await writeFolder(folder, async (file) => {
      const written = await write(file);
      const checksums = await Promise.all(paths.map((each) => checksumOf(each, signal)));
      const stamps = await checkInputs();
      const inputs = stamps.map((stamp, k) => ({ ...stamp, checksum: checksums[k] }));
      return { ...written, origin: { inputs, options: serializeOptions(reading) } };
    });
  }
  return openFolder(folder, temporary);
}

/** The options as text, with a checksum for each file of names. */
function serializeOptions(options: ParseOptions & { missing?: 'zero' }): string {
  const given = Object.entries(options).filter(([, value]) => value);
  const texts = given.map(([key, value]) => `${key} ${value.bytes ? crc32(value.bytes) : value}`);
  return texts.sort().join(', ') || 'none';
}

async function checkOrigin(folder: string, paths: string[], now: string, signal?: AbortSignal) {
  const { inputs, options } = await readManifest(folder);
  const advice = 'Remove that folder to prepare them again, or choose another.';
  for (const [k, path] of paths.entries()) {
    if (inputs.length === paths.length && (await isUnchanged(path, inputs[k], signal))) continue;
    throw new Error(
      `${path} has changed since the blocks in ${folder} were prepared, or they are of another ` +
        `file. ${advice}`,
    );
  }
  if (options === now) return;
  throw new Error(
    `The blocks in ${folder} were read with other options (then: ${options}; now: ${now}). ${advice}`,
  );
}
