import { type Command } from 'commander';
import { access, constants, mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { nearestExisting, statOf } from '../../../node/paths.js';
import { writeAtomically, type Contents } from '../../../node/write-atomically.js';
import type { CsvOptions } from '../../../io/write/csv.js';
import { UsageError } from './errors.js';
import { warn } from './messages.js';

export interface OutputFlags extends CsvOptions {
  out: string;
  force?: boolean;
  json?: boolean;
}

export const OUTPUT_GROUP = 'Output:';

/** Declares --out, --force, --json and --plain-names. */
export function addOutputFlags(command: Command, defaultFolder: string): Command {
  return command
    .optionsGroup(OUTPUT_GROUP)
    .option('-o, --out <folder>', 'where to write the results', defaultFolder)
    .option('-f, --force', 'replace earlier results in that folder')
    .option('--json', 'print a summary as JSON on standard output')
    .option('--plain-names', 'write names as they are, unguarded against spreadsheets');
}

export interface OutputFolder<Name extends string = string> {
  /** Writes a whole file or none of it, and gives its path. */
  write(name: Name, contents: Contents): Promise<string>;
  /** The same for a file that a run may not have, and that an earlier run then must not leave. */
  writeAny(name: Name, contents?: Contents): Promise<string | undefined>;
}

/**
 * Checks, before any work is done, that the files called `names` can be written without losing
 * anything. Even --force does not replace the `inputs`. The folder is made at the first write.
 */
export async function openOutputFolder<Name extends string>(
  { out, force }: Pick<OutputFlags, 'out' | 'force'>,
  names: readonly Name[],
  inputs: readonly (string | URL | undefined)[] = [],
): Promise<OutputFolder<Name>> {
  if (out === '') throw new UsageError('--out needs the name of a folder.');
  await checkWritable(out);
  const sources = await Promise.all(inputs.map((path) => statOf(String(path ?? ''))));
  const taken: Name[] = [];
  for (const name of names) {
    const path = join(out, name);
    const found = await statOf(path);
    if (!found) continue;
    if (found.isDirectory()) throw new Error(`Cannot write ${path}: it is a folder.`);
    if (sources.some((source) => source?.dev === found.dev && source.ino === found.ino)) {
      throw new Error(`${path} is an input and would be replaced. Choose another --out.`);
    }
    taken.push(name);
  }
  if (taken.length > 0 && !force) {
    throw new Error(
      `${out} already holds ${taken.join(', ')}. Choose another --out, or add --force to replace.`,
    );
  }

  let folder: Promise<string> | undefined;
  async function write(name: Name, contents: Contents) {
    folder ??= force ? Promise.resolve(out) : freeFolder(out, names);
    const path = join(await folder, name);
    await mkdir(dirname(path), { recursive: true });
    await writeAtomically(path, contents);
    return path;
  }
  return {
    write,
    async writeAny(name, contents) {
      if (contents) return write(name, contents);
      if (taken.includes(name)) await rm(join(out, name), { force: true });
    },
  };
}

/** `out`, unless another run has written there meanwhile: then both results are kept. */
async function freeFolder(out: string, names: readonly string[]): Promise<string> {
  for (let k = 1; ; k++) {
    const folder = k === 1 ? out : join(out, `run-${k}`);
    const found = await Promise.all(names.map((name) => statOf(join(folder, name))));
    if (found.some(Boolean)) continue;
    if (k > 1) warn(`Other results have appeared in ${out}, so these go to ${folder}.`);
    return folder;
  }
}

async function checkWritable(out: string): Promise<void> {
  const nearest = await nearestExisting(out);
  if (!(await statOf(nearest))?.isDirectory()) {
    throw new Error(`Cannot write to ${out}: ${nearest} is not a folder.`);
  }
  await access(nearest, constants.W_OK | constants.X_OK).catch(() => {
    throw new Error(`Cannot write to ${out}: ${nearest} is read-only or permission is denied.`);
  });
}
