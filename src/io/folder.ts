// Matrices that lie in several files. Only the files' names are looked at here.
import { baseOf, findNameFiles, isMainMatrix, isMarket, type Named } from './market/name-files.js';

/** macOS leaves a "._" twin beside each file on foreign disks, and Spark its notes with a "_". */
const isPart = (file: Named) => /^[^._].*\.(parquet|parq|pq)$/i.test(baseOf(file));
const isMatrix = (file: Named) => isMarket(file) && !baseOf(file).startsWith('._');
export const isZarrNote = (file: Named) =>
  /^(\.z(array|group|attrs)|zarr\.json)$/.test(baseOf(file));

export const ZARR =
  'is a Zarr store, which cannot be read. In Python, anndata.read_zarr(path).write_h5ad("cells.h5ad") ' +
  'converts AnnData, and numpy.save("matrix.npy", zarr.open(path)[:]) a plain array';

/** Whether a folder with these files holds a matrix, and not texts or pictures. */
export function holdsMatrix(files: readonly Named[]): boolean {
  const own = files.filter(({ name }) => !name.includes('/'));
  const data = files.filter(({ name }) => !/(^|\/)[._]/.test(name));
  const isNamed = (file: Named) => isMainMatrix(file) || findNameFiles(file, own)[0];
  return (
    own.some((file) => isZarrNote(file) || (isMatrix(file) && isNamed(file))) ||
    (data.length > 0 && data.every(isPart))
  );
}

/** Picks from a folder's listing a Matrix Market file and then its names, or a table's parts. */
export function findMatrixIn<File extends Named>(folder: string, files: readonly File[]): File[] {
  if (files.some(isZarrNote)) throw new Error(`${folder} ${ZARR}.`);
  const all = files.filter(isMatrix);
  // STARsolo writes other counts beside its main ones.
  const main = all.filter(isMainMatrix);
  const matrices = main.length > 0 ? main : all;
  if (new Set(matrices.map(({ name }) => name.replace(/\.gz$/i, ''))).size > 1) {
    throw new Error(
      `${folder} holds several matrices (${matrices.map(baseOf).join(', ')}); choose one.`,
    );
  }
  if (matrices.length > 0) {
    const names = findNameFiles(matrices[0], files);
    if (names.length === 2) return [matrices[0], ...names];
    throw new Error(
      `${folder} is not a 10x folder: it needs barcodes.tsv, and features.tsv or genes.tsv ` +
        `(gzipped or not). To read the matrix without them, give ${baseOf(matrices[0])} alone.`,
    );
  }
  // The first may list parts that no longer count. The second keeps a column in its folders' names.
  const divided = files.find(({ name }) => /^(_delta_log(\/|$)|[^/.=]+=[^/]*(\/|$))/.test(name));
  if (divided) {
    throw new Error(
      `${folder} is a partitioned or Delta table (it has ${divided.name}); write it as one Parquet file.`,
    );
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  const parts = files.filter(isPart).sort((a, b) => compare(a.name, b.name));
  if (parts.length > 0) return parts;
  throw new Error(
    `${folder} holds no matrix: it needs a Matrix Market file with its names, as in a 10x folder, ` +
      'or the parts of a Parquet table.',
  );
}
