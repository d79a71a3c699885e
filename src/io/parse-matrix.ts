import { show } from '../util/show.js';
import { SparseMatrix } from '../matrix/sparse.js';
import { parseFile, parseHdf5 } from './detect.js';
import { findMatrixIn } from './folder.js';
import { isHdf5, isParquet, sliced } from './signatures.js';
import { isMarket } from './market/name-files.js';
import { nameMarket } from './market/names.js';
import { parseMatrixMarket } from './market/parse.js';
import { openParquet } from './sheets/parquet.js';
import { parseTable } from './table/parse.js';
import { gunzip } from './inflate.js';
import { plural } from './messages.js';
import { readNames } from './names.js';
import { checkOptions, isFile, refuseTableOptions, type ParseOptions } from './options.js';
import { transpose } from './select.js';
import { chooseFeatureType } from './ten-x.js';
import type { MatrixFile, MatrixFormat, ParsedMatrix, Reading, SlicedFile } from './types.js';

/**
 * Parses a matrix file in any format of docs/files.md, gzipped or not, or the files of a
 * folder, such as 10x's. A file that could be read in two ways is refused, with the options that settle it.
 *
 * ```js
 * const bytes = new Uint8Array(await file.arrayBuffer());
 * const { matrix, rowNames, description } = await parseMatrix({ name: file.name, bytes });
 * ```
 */
export async function parseMatrix(
  files: MatrixFile | readonly MatrixFile[],
  options: ParseOptions = {},
): Promise<ParsedMatrix> {
  const list = [files].flat();
  if (list.length === 0 || !list.every(isFile)) {
    throw new TypeError(
      `parseMatrix needs { name, bytes: Uint8Array }, or a list of them; got ${show(files)}.`,
    );
  }
  checkOptions(options);
  const [first, ...others] = list[1] ? findMatrixIn('The list of files', list) : list;
  const { name } = first;
  if (others.length === 0)
    return finish(name, await parseFile(await gunzip(first), options), options);
  if (!isMarket(first)) return parseParquet([first, ...others].map(sliced), options);
  refuseTableOptions(name, options);
  const reading = parseMatrixMarket(await gunzip(first));
  return finish(name, await nameMarket(name, reading, others, options), options);
}

/** As `parseMatrix`, for a file that stays on its disk. Undefined unless it is HDF5 or Parquet. */
export async function parseSliced(file: SlicedFile, options: ParseOptions) {
  checkOptions(options);
  if (isParquet(file)) return parseParquet([file], options);
  if (!isHdf5(file)) return undefined;
  refuseTableOptions(file.name, options);
  return finish(file.name, await parseHdf5(file, options), options);
}

async function parseParquet(parts: SlicedFile[], options: ParseOptions): Promise<ParsedMatrix> {
  return finish(parts[0].name, parseTable(await openParquet(parts, options)), options);
}

async function finish(name: string, whole: Reading, options: ParseOptions): Promise<ParsedMatrix> {
  const reading = await applyOptions(name, whole, options);
  const { matrix } = reading;
  const { values } = matrix;
  let missing = 0;
  for (let k = 0; k < values.length; k++) if (Number.isNaN(values[k])) missing++;
  return summarize(reading, missing, matrix instanceof SparseMatrix ? matrix.nnz : undefined);
}

/** Applies the options that every format shares. */
export async function applyOptions(
  name: string,
  whole: Reading,
  options: ParseOptions,
): Promise<Reading> {
  const { rowNamesFile, columnNamesFile, encoding } = options;
  if (rowNamesFile) whole.rowNames = await readNames(rowNamesFile, whole, 0, encoding);
  if (columnNamesFile) whole.columnNames = await readNames(columnNamesFile, whole, 1, encoding);
  const { openEnded, ...reading } = chooseFeatureType(name, whole, options.featureType);
  if (openEnded && reading.rowNames) {
    const { shape, pointers, indices, values } = reading.matrix as SparseMatrix;
    reading.matrix = new SparseMatrix(
      [reading.rowNames.length, shape[1]],
      pointers,
      indices,
      values,
    );
  }
  if (options.transpose) reading.notes.push('transposed');
  return options.transpose ? transpose(reading) : reading;
}

const LABELS: Record<MatrixFormat, string> = {
  table: 'table',
  'matrix-market': 'Matrix Market',
  '10x': '10x matrix',
  npy: 'NumPy .npy',
  npz: 'NumPy .npz',
  mat: 'MATLAB .mat',
  xlsx: 'Excel sheet',
  parquet: 'Parquet table',
  docword: 'UCI bag of words',
  'lda-c': 'LDA-C corpus',
  svmlight: 'svmlight matrix',
  h5ad: 'AnnData matrix',
  loom: 'loom matrix',
  biom: 'BIOM table',
  hdf5: 'HDF5 dataset',
};

/** A dense matrix has no `nnz`. */
export function summarize(
  { notes, ...reading }: Reading,
  missing: number,
  nnz?: number,
): ParsedMatrix {
  const { matrix, rowNames, columnNames, format } = reading;
  const named = [rowNames && 'row', columnNames && 'column'].filter(Boolean).join(' and ');
  const facts = [
    `${matrix.shape.join('×')} ${LABELS[format]}`,
    nnz === undefined ? 'dense' : `sparse with ${plural(nnz, 'non-zero')}`,
    `${named || 'no'} names`,
    missing ? plural(missing, 'missing cell') : 'no missing cells',
  ];
  return { ...reading, missing, description: [facts.join(', '), ...notes].join('; ') };
}
