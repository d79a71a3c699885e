import { fileURLToPath } from 'node:url';
import { checkOptions, type ParseOptions } from '../io/options.js';
import { parseMatrix, parseSliced } from '../io/parse-matrix.js';
import type { ParsedMatrix } from '../io/types.js';
import { show } from '../util/show.js';
import { findMatrixFiles, ifSliced, loadFile } from './read-files.js';

/** As the options of `parseMatrix`, with the files of names given by path. */
export type ReadOptions = ParseOptions<string | URL>;

export function toPath(what: string, path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path === 'string' && path !== '') return path;
  throw new TypeError(`${what} must be a path; got ${show(path)}.`);
}

/** The options, checked, with the files of names read. */
export async function loadOptions(options: ReadOptions): Promise<ParseOptions> {
  const { rowNamesFile, columnNamesFile, ...rest } = options ?? {};
  checkOptions(typeof options === 'object' ? rest : options);
  const names = (key: string, file: unknown) =>
    file === undefined ? undefined : loadFile(toPath(key, file));
  return {
    ...rest,
    rowNamesFile: await names('rowNamesFile', rowNamesFile),
    columnNamesFile: await names('columnNamesFile', columnNamesFile),
  };
}

/** As `readMatrix`, but a dense matrix stays in host memory and TensorFlow.js is not needed. */
export async function readHostMatrix(
  path: string | URL,
  options: ReadOptions = {},
): Promise<ParsedMatrix> {
  const place = toPath('The file to read', path);
  const loaded = await loadOptions(options);
  const sliced = await ifSliced(place, (file) => parseSliced(file, loaded));
  if (sliced) return sliced;
  // One at a time: a table may have more parts than a process may have files open.
  const files = [];
  for (const each of await findMatrixFiles(place)) files.push(await loadFile(each));
  return parseMatrix(files, loaded);
}
