import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { sum } from '../../util/numbers.js';
import { allowance, checkUnpackedSize } from '../inflate.js';
import { plural, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import type { Table } from '../table/parse.js';
import { spellEntry, type Column } from '../table/records.js';
import type { SlicedFile } from '../types.js';
import { gridSource } from './cells.js';
import { openParquetFile, toColumn, type ParquetFile } from './parquet-columns.js';

/** A run of equal values takes no room in the file. What each costs to read, in numbers: */
const WORK = { row: 4, text: 8, free: 2 ** 24 };
/** What pandas and Dask call a level of an index that has no name. */
const UNNAMED = /^__(index_level_\d+|null_dask_index)__$/;

/** pandas stores no index of evenly spaced numbers, only its ends. One that counts from 0 is none. */
function rangeIndex(parts: ParquetFile[]): (() => string[]) | undefined {
  const ranges = parts.map(({ pandas, rows }) => {
    const { name, start, stop, step } = Object([pandas.index_columns].flat()[0]);
    // The note outlives a change to the rows that pandas did not make.
    return Math.ceil((stop - start) / step) === rows ? { name, start, step, rows } : undefined;
  });
  if (!ranges.every((range) => range !== undefined)) return undefined;
  if (ranges.every(({ name, start, step }) => !name && start === 0 && step === 1)) return undefined;
  return () =>
    ranges.flatMap(({ start, step, rows }) =>
      Array.from({ length: rows }, (_, k) => String(start + k * step)),
    );
}

function checkParts([first, ...others]: ParquetFile[]): void {
  for (const other of others) {
    for (const [a, b] of [
      [first, other],
      [other, first],
    ]) {
      const lone = [...a.fields.keys()].find((heading) => !b.fields.has(heading));
      if (lone === undefined) continue;
      throw new Error(
        `${a.name} has the column ${quote(lone)}, and ${b.name} does not, so they are not ` +
          'parts of one table. Choose one file.',
      );
    }
  }
}

function checkSize(name: string, parts: ParquetFile[], rows: number, size: number): void {
  const fields = [...parts[0].fields.values()];
  if (!(rows > 0 && fields.length > 0)) throw new Error(`${name} is empty.`);
  checkLimit(name, rows, 'rows', LIMITS.side);
  checkLimit(name, rows * fields.length, 'cells', LIMITS.denseEntries);
  checkUnpackedSize(name, size, sum(parts.map(({ unpacked }) => unpacked)));
  const perRow = WORK.row + sum(fields.map(({ isText }) => (isText ? WORK.text : 1)));
  if (rows * perRow <= allowance(WORK.free, size)) return;
  throw new RangeError(
    `${name} has ${plural(rows * fields.length, 'cell')} in ${plural(size, 'byte')}, which is past ` +
      'the limit for packed files. If it is genuine, save it as CSV, Matrix Market or .npz.',
  );
}

/** A Parquet file, or the parts of one table, whose rows follow one another. */
export async function openParquet(files: SlicedFile[], options: ParseOptions): Promise<Table> {
  const parts: ParquetFile[] = [];
  for (const file of files) parts.push(await openParquetFile(file));
  checkParts(parts);
  const [{ fields, pandas }] = parts;
  const name = parts[0].name + (parts[1] ? ' and its other parts' : '');
  const rows = sum(parts.map((part) => part.rows));
  checkSize(name, parts, rows, sum(files.map(({ size }) => size)));

  // pandas stores its index last, but shows it first.
  const index = [pandas.index_columns]
    .flat()
    .filter((it): it is string => fields.has(it as string));
  const headings = [...new Set([...index, ...fields.keys()])];
  const room = new Float64Array(rows);
  const columns: Column[] = [];
  for (const heading of headings) {
    const pieces = [];
    for (const part of parts) pieces.push(...(await part.fields.get(heading)!.read()));
    columns.push(toColumn(pieces, room));
  }
  const header = headings.map((heading) => heading.replace(UNNAMED, ''));
  const row = (k: number) => (k ? columns.map((cells) => spellEntry(cells[k - 1])) : header);
  const frame = { columns, levels: index.length, rowNames: rangeIndex(parts) };
  return {
    source: gridSource(name, { length: rows + 1, row, frame }, {}),
    format: 'parquet',
    notes: parts[1] ? [`the rows of ${plural(parts.length, 'file')}`] : [],
    options: { ...options, header: true, decimal: '.', skipRows: undefined },
  };
}
