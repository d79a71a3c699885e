import { basename } from 'node:path';
import type { Recipe } from '../../../features/recipe.js';
import { sortFiles, type Sorted } from '../../../features/sort-files.js';
import type { Source } from '../../../features/types.js';
import { statOf } from '../../../node/paths.js';
import { fileSource, folderSources } from '../../../node/sources.js';
import type { Form, RawFlags } from './flags.js';

export interface Identified extends Omit<Sorted<Source>, 'kind'> {
  form: Form;
}

const MATRIX: Identified = { form: 'table', files: [] };
const HAS_COLUMNS = /\.(csv|tsv|txt|xlsx|parquet)(\.gz)?$/i;

/** Finds what a path holds. Whatever is unclear is left to the matrix readers to read or refuse. */
export async function identify(
  path: string,
  flags: RawFlags,
  recipe?: Recipe,
): Promise<Identified> {
  if (flags.textColumn !== undefined) return { form: 'column', files: [fileSource(path)] };
  const found = await statOf(path);
  if (found?.isDirectory()) {
    const sources = await folderSources(path);
    const sorted = await sortFiles(sources, flags.split && 'text');
    return sorted ? { ...sorted, form: sorted.kind } : MATRIX;
  }
  const files = [fileSource(path, basename(path))];
  if (flags.split) return { form: 'text', files };
  // A look into a pipe would use up its start.
  if (!found?.isFile()) return MATRIX;
  const { kind = 'table' } = (await sortFiles(files)) ?? {};
  if (kind === 'sound' || kind === 'pictures') return { form: kind, files };
  // A lone file is text only if the model expects text: tables too are full of words.
  if (recipe?.kind !== 'text') return MATRIX;
  const isProse = kind === 'text' && /\.txt$/i.test(path);
  const hasColumn = recipe.column !== undefined && HAS_COLUMNS.test(path) && !isProse;
  return { form: hasColumn ? 'column' : kind, files };
}
