import { readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { AnyMatrix, DenseMatrix } from '../../../matrix/types.js';
import type { Input } from '../shared/input.js';
import type { OutputFlags, OutputFolder } from '../shared/output-folder.js';
import type { RawFlags } from './flags.js';

const partName = (r: number) => `part-${r + 1}.wav`;

const partsIn = async (folder: string) =>
  (await readdir(folder).catch(() => [])).filter((name) => /^part-[1-9]\d*\.wav$/.test(name));

/** The files that a sound's parts could replace, for `openOutputFolder`. */
export async function partNames(path: string, flags: RawFlags & OutputFlags): Promise<string[]> {
  const { identify } = await import('./identify.js');
  if ((await identify(path, flags)).form !== 'sound') return [];
  return [...new Set([partName(0), ...(await partsIn(flags.out))])];
}

/** If the input is a sound, writes each component's WAV file and gives their paths. */
export async function writeParts(
  folder: OutputFolder,
  { sound, recipe }: Input<AnyMatrix>,
  factors: { W: DenseMatrix; H: DenseMatrix },
): Promise<Record<string, string>> {
  if (!sound || recipe?.kind !== 'sound') return {};
  const { encodeWav, resynthesize, softMask } = await import('../../../features/index.js');
  const names = Array.from({ length: factors.W.shape[1] }, (_, r) => partName(r));
  const paths: Record<string, string> = {};
  for (const [r, name] of names.entries()) {
    const part = resynthesize(sound, await softMask(factors, r), recipe);
    paths[`part${r + 1}`] = await folder.write(name, encodeWav(part));
  }
  // After --force, the further parts of an earlier fit would spoil the sum.
  const place = dirname(paths.part1);
  for (const name of await partsIn(place)) if (!names.includes(name)) await rm(join(place, name));
  return paths;
}
