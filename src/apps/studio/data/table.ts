import { listNames } from '../../../features/shared.js';
import { findMatrixIn, holdsMatrix } from '../../../io/folder.js';
import { parseMatrix, parseSliced } from '../../../io/parse-matrix.js';
import { READ_OPTIONS, type ParseOptions } from '../../../io/options.js';
import { labelsOf, readFile, sourceOf } from './files.js';
import type { Dataset, ReadSettings } from './types.js';

/** Whether this many values could be a square picture. */
const isSquare = (count: number) => count >= 64 && Number.isInteger(Math.sqrt(count));

declare const FileReaderSync:
  (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

/** A worker can read a file in slices, so an HDF5 or Parquet file need not fit in memory. */
async function parse(files: File[], options: ParseOptions) {
  if (files.length === 1 && typeof FileReaderSync !== 'undefined') {
    const [file, reader] = [files[0], new FileReaderSync()];
    const read = (target: Uint8Array, at: number) =>
      target.set(new Uint8Array(reader.readAsArrayBuffer(file.slice(at, at + target.length))));
    const parsed = await parseSliced({ name: file.name, size: file.size, read }, options);
    if (parsed) return parsed;
  }
  return parseMatrix(await Promise.all(files.map(readFile)), options);
}

export async function readTable(given: File[], settings: ReadSettings): Promise<Dataset> {
  const sources = given.map((file) => ({ ...sourceOf(file), file }));
  if (given.length > 1 && !holdsMatrix(sources)) {
    throw new Error(
      `Choose one matrix at a time, or the files of a 10x folder or a Parquet table; got ` +
        `${listNames(given.map(({ name }) => name))}. Files of names go under Reading options.`,
    );
  }
  const files = given[1] ? findMatrixIn('That folder', sources).map(({ file }) => file) : given;
  const options = READ_OPTIONS.map(async ({ key }) => {
    const value = settings[key];
    return [key, value instanceof File ? await readFile(value) : value];
  });
  const parsed = await parse(files, Object.fromEntries(await Promise.all(options)));
  const { matrix, rowNames, columnNames, description, missing, format, pixelGrid } = parsed;
  const [rows, columns] = matrix.shape;
  const side = Math.sqrt(rows);
  const sideways = !columnNames && !pixelGrid && columns > rows && isSquare(columns);
  const square = !rowNames && isSquare(rows);
  const hint = '. Columns are samples: if each row is a picture, transpose under Reading options';
  return {
    kind: 'table',
    title: files[0].name,
    description: description + (sideways ? hint : ''),
    matrix,
    rank: square ? 24 : 6,
    rowNames,
    columnNames,
    labels: labelsOf(parsed.columnAnnotations),
    hasMissing: missing > 0,
    frame:
      pixelGrid?.axis === 0
        ? { width: pixelGrid.width, height: pixelGrid.height, channels: 1 }
        : square && !pixelGrid
          ? { width: side, height: side, channels: 1, byColumns: format === 'mat' }
          : undefined,
  };
}
