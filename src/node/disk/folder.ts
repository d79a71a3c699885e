// A folder of kept blocks: a file of parts, and a manifest that is written last.
import { existsSync } from 'node:fs';
import { mkdir, open, readdir, readFile, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { ParsedMatrix } from '../../io/types.js';
import type { DiskMatrix } from '../../matrix/types.js';
import { explained } from '../read-files.js';
import { isScratch, sweep } from '../temporary.js';
import { fileError } from '../write-atomically.js';
import type { Input } from './inputs.js';
import { readLabels, writeLabels, type Labels } from './labels.js';
import { ScratchFile } from './scratch.js';
import { selectIn } from './store-matrix.js';
import { damaged, openStore, partReader, type Index, type Part } from './store.js';

const MANIFEST = 'tfjs-nmf-blocks.json';
const VERSION = 2;
/** Named by its contents, so that two runs at once cannot pair one's manifest with the other's data. */
const DATA = /^blocks-[0-9a-f]+\.bin$/;

/** What the blocks were made from. */
export interface Origin {
  inputs: Input[];
  /** The options that decide what is read. */
  options: string;
}

interface Manifest extends Origin {
  data: string;
  index: Index;
  labels: Part;
}

export const holdsBlocks = (folder: string): boolean => existsSync(join(folder, MANIFEST));

export async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST);
  const text = await explained(path, readFile(path, 'utf8'));
  let parsed;
  try {
    parsed = JSON.parse(text);
  } catch {
    // The checksum tells.
  }
  const { version, checksum, contents } = parsed ?? {};
  if (version > VERSION) {
    throw new Error(
      `The blocks in ${folder} are of version ${version}, and this release reads ${VERSION}. ` +
        'Update tfjs-nmf, or prepare them again in another folder.',
    );
  }
  if (contents && checksum === crc32(JSON.stringify(contents))) return contents;
  throw damaged(folder, `${MANIFEST} is not as it was written`);
}

export async function openFolder(
  folder: string,
  scratch: string,
): Promise<ParsedMatrix<DiskMatrix>> {
  const { data, index, labels } = await readManifest(folder);
  await sweep(folder);
  const path = join(folder, data);
  if (!existsSync(path)) throw damaged(folder, `${data} is missing`);
  const handle = await explained(path, open(path));
  try {
    const read = partReader(handle, folder);
    const named = await readLabels(read, labels);
    const methods = { close: () => handle.close(), select: selectIn(scratch) };
    return { ...named, matrix: await openStore(index, read, methods) };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

/** Fills a new or empty folder with what `write` makes. After a failure, it is as it was. */
export async function writeFolder(
  folder: string,
  write: (file: ScratchFile) => Promise<{ index: Index; labels: Labels; origin: Origin }>,
): Promise<void> {
  const made = await mkdir(folder, { recursive: true }).catch((cause) => {
    throw fileError('write', folder, cause);
  });
  const other = (await readdir(folder)).find((name) => !isScratch(name) && !DATA.test(name));
  if (other) {
    throw new Error(`${folder} holds other files, such as ${other}. Blocks need their own folder.`);
  }
  let data: string | undefined;
  try {
    await withFile(folder, async (file) => {
      const { index, labels, origin } = await write(file);
      const parts = { index, labels: await writeLabels(file, labels) };
      data = `blocks-${crc32(JSON.stringify(parts)).toString(16)}.bin`;
      const contents: Manifest = { ...origin, data, ...parts };
      const checksum = crc32(JSON.stringify(contents));
      await withFile(folder, async (manifest) => {
        await manifest.append(
          Buffer.from(JSON.stringify({ version: VERSION, checksum, contents })),
        );
        await file.keepAs(contents.data);
        await manifest.keepAs(MANIFEST);
      });
    });
  } catch (error) {
    if (data && !holdsBlocks(folder)) await rm(join(folder, data), { force: true });
    if (made) await rmdir(folder).catch(() => {});
    throw error;
  }
}

async function withFile(folder: string, use: (file: ScratchFile) => Promise<void>): Promise<void> {
  const file = await ScratchFile.create(folder, true);
  await use(file).finally(() => file.close());
}
