import { listNames } from '../../../features/shared.js';
import { isHdf5 } from '../../../io/hdf5/signature.js';
import { parseMatrix, parseSliced } from '../../../io/parse-matrix.js';
import { READ_OPTIONS, type ParseOptions } from '../../../io/options.js';
import { labelsOf, readFile } from './files.js';
import type { Dataset, ReadSettings } from './types.js';

/** Whether this many values could be a square picture. */
const isSquare = (count: number) => count >= 64 && Number.isInteger(Math.sqrt(count));

declare const FileReaderSync:
  (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

/** A worker can read a file in slices, so an HDF5 file need not fit in memory. */
async function parse(files: File[], options: ParseOptions) {
  if (files.length === 1 && typeof FileReaderSync !== 'undefined') {
    const [file, reader] = [files[0], new FileReaderSync()];
    const read = (target: Uint8Array, at: number) =>
      target.set(new Uint8Array(reader.readAsArrayBuffer(file.slice(at, at + target.length))));
    const sliced = { name: file.name, size: file.size, read };
    if (isHdf5(sliced)) return parseSliced(sliced, options);
  }
  return parseMatrix(await Promise.all(files.map(readFile)), options);
}

export async function readTable(files: File[], settings: ReadSettings): Promise<Dataset> {
  const main = files.find(({ name }) => files.length === 1 || /matrix\.mtx/i.test(name));
  if (!main) {
    throw new Error(
      `Choose one matrix at a time, or the three files of a 10x folder; got ` +
        `${listNames(files.map(({ name }) => name))}. Files of names go under Reading options.`,
    );
  }
  const options = READ_OPTIONS.map(async ({ key }) => {
    const value = settings[key];
    return [key, value instanceof File ? await readFile(value) : value];
  });
  const parsed = await parse(files, Object.fromEntries(await Promise.all(options)));
  const { matrix, rowNames, columnNames, description, missing, format } = parsed;
  const [rows, columns] = matrix.shape;
  const side = Math.sqrt(rows);
  const sideways = !columnNames && columns > rows && isSquare(columns);
  const square = !rowNames && isSquare(rows);
  const hint = '. Columns are samples: if each row is a picture, transpose under Reading options';
  return {
    kind: 'table',
    title: main.name,
    description: description + (sideways ? hint : ''),
    matrix,
    rank: square ? 24 : 6,
    rowNames,
    columnNames,
    labels: labelsOf(parsed.columnAnnotations),
    hasMissing: missing > 0,
    frame: square
      ? { width: side, height: side, channels: 1, byColumns: format === 'mat' }
      : undefined,
  };
}
