import { show } from '../util/show.js';
import { openTable } from './detect.js';
import { gunzip } from './inflate.js';
import { plural, quote, quoteSome } from './messages.js';
import { canonical } from './names.js';
import { checkOptions, isFile, type ParseOptions } from './options.js';
import { delimiterOfText } from './table/dialect.js';
import { columnsOf, findFields } from './table/fields.js';
import { annotate } from './table/headings.js';
import { headOf } from './table/records.js';
import type { Annotations, MatrixFile } from './types.js';
import { fromCell } from './write/spreadsheet-text.js';

export interface SampleAnnotations {
  /** In the order of the samples. One that the table lacks has empty texts. */
  annotations: Annotations;
  /** The samples that the table lacks. */
  absent: number[];
  description: string;
}

/** How R and pandas write a value that is not known. */
const UNKNOWN = /^(NA|NaN|nan|<NA>)$/;

/**
 * Reads a text, .xlsx or Parquet table that has a header and a row for each sample. Rows are matched
 * to the names of the `samples` by whichever column has most of them. Given only a count of samples,
 * they are taken in order.
 */
export async function readAnnotations(
  file: MatrixFile,
  samples: readonly string[] | number,
  given: ParseOptions = {},
): Promise<SampleAnnotations> {
  if (!isFile(file) || !(Array.isArray(samples) || Number.isInteger(samples))) {
    throw new TypeError(
      `readAnnotations needs { name, bytes } and the samples' names or count; got ${show(file)} and ${show(samples)}.`,
    );
  }
  checkOptions(given);
  const { source, notes, options } = await openTable(await gunzip(file), given);
  if (!source.grid && !options.delimiter) source.delimiter = delimiterOfText(source);
  const table = findFields(source, headOf(source), { ...options, header: options.header ?? true });
  const columns = columnsOf(table);
  const index = source.grid?.frame?.rowNames?.();
  if (index) columns.unshift(['', index]);
  const { key, rows, how } =
    typeof samples === 'number'
      ? inOrder(file.name, columns, samples)
      : byName(file.name, columns, samples.map(canonical));
  const lists = columns
    .filter((column) => column !== key && column[1].some(Boolean))
    .map(([heading, cells]): Column => [
      heading,
      rows.map((row) => (cells[row] ?? '').replace(UNKNOWN, '')),
    ]);
  const annotations = annotate(lists);
  if (!annotations) throw new Error(`${file.name} has the samples' names, and no other column.`);
  return {
    annotations,
    absent: [...rows.keys()].filter((sample) => rows[sample] < 0),
    description: [`${quoteSome(Object.keys(annotations))}, matched ${how}`, ...notes].join('; '),
  };
}

type Column = [heading: string, cells: string[]];

function inOrder(name: string, [[, cells]]: Column[], samples: number) {
  if (cells.length !== samples) {
    throw new RangeError(
      `${name} has ${plural(cells.length, 'row')} below its header, for ${plural(samples, 'sample')} ` +
        'that have no names to be matched by.',
    );
  }
  return {
    key: undefined,
    rows: [...cells.keys()],
    how: 'by position, as the samples have no names',
  };
}

function byName(name: string, columns: Column[], samples: string[]) {
  const wanted = new Set(samples);
  const namesIn = ([, cells]: Column) => cells.map((cell) => canonical(fromCell(cell)));
  const counts = columns.map((it) => new Set(namesIn(it).filter((cell) => wanted.has(cell))).size);
  const key = columns[counts.indexOf(Math.max(...counts))];
  if (!counts.some(Boolean)) {
    throw new Error(
      `No column of ${name} has the samples' names, such as ${quoteSome(samples, 3)}. Its first ` +
        `has ${quoteSome(key[1], 3)}.`,
    );
  }
  const places = new Map<string, number>();
  namesIn(key).forEach((sample, row) => {
    const earlier = places.get(sample) ?? row;
    if (wanted.has(sample) && columns.some(([, cells]) => cells[earlier] !== cells[row])) {
      throw new Error(`${name} has rows that differ for the sample ${quote(sample)}.`);
    }
    places.set(sample, row);
  });
  const rows = samples.map((sample) => places.get(sample) ?? -1);
  const taken = new Set<number>();
  const twice = rows.find((row) => row >= 0 && (taken.has(row) || !taken.add(row)));
  if (twice !== undefined) {
    throw new Error(
      `Several samples are named ${quote(key[1][twice])}, so ${name} cannot be matched to them.`,
    );
  }
  return { key, rows, how: 'by name' };
}
