import { anyString, isObject, trueOrFalse, type Check } from '../util/option-checks.js';
import { show } from '../util/show.js';
import { refusal, words } from './advice.js';
import type { MatrixFile } from './types.js';

/** All of these describe the file as it is stored; `transpose` is applied last. */
export interface ParseOptions<NamesFile = MatrixFile> {
  /** Between a table's cells: one character, 'tab', or 'space' for any run of blanks. */
  delimiter?: string;
  /** A table's decimal mark. The other mark may then group thousands. */
  decimal?: '.' | ',';
  /** The encoding of text that has no byte-order mark, such as 'windows-1251' or 'shift_jis'. */
  encoding?: string;
  /** Whether a table's first row holds column names. */
  header?: boolean;
  /** Whether a table's first column holds row names. */
  rowNames?: boolean;
  /** The number of lines above a table. */
  skipRows?: number;
  /** Text that marks a missing cell, besides the usual NA, NaN and empty cells. */
  missingValue?: string;
  /** Leaves out a table's columns of text, such as descriptions. */
  skipTextColumns?: boolean;
  /** Whether a table's row or column of totals is data. */
  keepTotals?: boolean;
  /** A table's only columns of data. Here and below, a column is a heading or a number from 1. */
  keepColumns?: readonly string[];
  /** A table's columns that are not data. */
  dropColumns?: readonly string[];
  /** The columns that together name a table's rows. */
  nameColumns?: readonly string[];
  /** In a long table, which has a line for each entry: the column that names the feature. */
  featureColumn?: string;
  /** In a long table, the column that names the sample. */
  sampleColumn?: string;
  /** In a long table, the column of values. Without it, each line counts 1. */
  valueColumn?: string;
  /** Says that a table is a matrix, though it looks like a long table or has a "length" column. */
  plainTable?: boolean;
  /** Which of a file's matrices to read: an array, a sheet, a layer, 'raw' or a genome. */
  variable?: string;
  /** Which axis of an array of three dimensions has the bands. Default 'last'. */
  bandAxis?: 'first' | 'last';
  /** Keeps the 10x features of one type, such as 'Gene Expression'. */
  featureType?: string;
  /** Names for the file's rows, one per line. */
  rowNamesFile?: NamesFile;
  /** Names for the file's columns, one per line. */
  columnNamesFile?: NamesFile;
  /** Swaps rows and columns, with their names. */
  transpose?: boolean;
}

export type OptionKey = keyof ParseOptions;

export interface OptionSpec {
  key: OptionKey;
  /** The camel case of the flag is the key. */
  flag: string;
  /** A `switch` is off unless given. A `boolean` is detected unless given, and has a --no- flag. */
  kind: 'string' | 'integer' | 'path' | 'list' | 'boolean' | 'switch';
  /** What help calls the flag's value, for the kinds that take one. */
  value?: string;
  help: string;
}

// prettier-ignore
export const READ_OPTIONS: readonly OptionSpec[] = [
  { key: 'transpose', flag: '--transpose', kind: 'switch',
    help: 'swap rows and columns, for files with one sample per row' },
  { key: 'rowNamesFile', flag: '--row-names-file', kind: 'path', value: 'file',
    help: "names for the file's rows, one per line" },
  { key: 'columnNamesFile', flag: '--column-names-file', kind: 'path', value: 'file',
    help: "names for the file's columns, one per line" },
  { key: 'variable', flag: '--variable', kind: 'string', value: 'name',
    help: 'which matrix of the file: an array, a sheet, a layer, "raw" or a genome' },
  { key: 'bandAxis', flag: '--band-axis', kind: 'string', value: 'axis',
    help: 'where a three-dimensional array has its bands: "first" or "last"' },
  { key: 'featureType', flag: '--feature-type', kind: 'string', value: 'type',
    help: 'keep the 10x features of one type, such as "Gene Expression"' },
  { key: 'featureColumn', flag: '--feature-column', kind: 'string', value: 'column',
    help: "a long table's column of features, by heading or number" },
  { key: 'sampleColumn', flag: '--sample-column', kind: 'string', value: 'column',
    help: "a long table's column of samples" },
  { key: 'valueColumn', flag: '--value-column', kind: 'string', value: 'column',
    help: "a long table's column of values; without it, each line counts 1" },
  { key: 'keepColumns', flag: '--keep-columns', kind: 'list', value: 'columns',
    help: "the table's only columns of data: headings or numbers, with commas between" },
  { key: 'dropColumns', flag: '--drop-columns', kind: 'list', value: 'columns',
    help: 'columns that are not data' },
  { key: 'nameColumns', flag: '--name-columns', kind: 'list', value: 'columns',
    help: 'the columns that together name the rows' },
  { key: 'plainTable', flag: '--plain-table', kind: 'switch',
    help: 'the table is a matrix, though it looks long or has columns such as "length"' },
  { key: 'header', flag: '--header', kind: 'boolean',
    help: "the table's first row holds column names" },
  { key: 'rowNames', flag: '--row-names', kind: 'boolean',
    help: "the table's first column holds row names" },
  { key: 'skipRows', flag: '--skip-rows', kind: 'integer', value: 'count',
    help: 'the number of lines above the table' },
  { key: 'skipTextColumns', flag: '--skip-text-columns', kind: 'switch',
    help: 'leave out columns that hold text and no numbers' },
  { key: 'delimiter', flag: '--delimiter', kind: 'string', value: 'character',
    help: 'between cells: one character, "tab" or "space"' },
  { key: 'decimal', flag: '--decimal', kind: 'string', value: 'mark',
    help: 'the decimal mark, "." or ","' },
  { key: 'encoding', flag: '--encoding', kind: 'string', value: 'name',
    help: 'the text encoding, such as windows-1251 or shift_jis' },
  { key: 'missingValue', flag: '--missing-value', kind: 'string', value: 'text',
    help: 'text that marks a missing cell, besides NA, NaN and empty cells' },
  { key: 'keepTotals', flag: '--keep-totals', kind: 'boolean',
    help: 'read a row or column of totals as data' },
];

const RULES: Record<OptionSpec['kind'], Check> & Partial<Record<OptionKey, Check>> = {
  string: anyString,
  integer: [(value) => Number.isInteger(value) && Number(value) >= 0, 'a whole number, 0 or more'],
  path: [isFile, 'a file, { name, bytes }'],
  list: [
    (value) =>
      Array.isArray(value) && value.length > 0 && value.every((it) => typeof it === 'string'),
    'a list of headings',
  ],
  boolean: trueOrFalse,
  switch: trueOrFalse,
  bandAxis: [(value) => value === 'first' || value === 'last', '"first" or "last"'],
  decimal: [(value) => value === '.' || value === ',', '"." or ","'],
  delimiter: [
    (value) => typeof value === 'string' && /^([^"\r\n]|tab|\\t|space)$/.test(value),
    'one character, "tab" or "space"',
  ],
  encoding: [isEncoding, 'the name of an encoding, such as "utf-8" or "windows-1252"'],
};

function isEncoding(label: unknown): boolean {
  try {
    return typeof label === 'string' && new TextDecoder(label).encoding !== '';
  } catch {
    return false;
  }
}

export function isFile(value: unknown): value is MatrixFile {
  const { name, bytes } = (value ?? {}) as Partial<MatrixFile>;
  // Unlike `instanceof`, this holds for arrays from another frame or sandbox.
  return typeof name === 'string' && ArrayBuffer.isView(bytes) && bytes.BYTES_PER_ELEMENT === 1;
}

export function checkOptions(options: ParseOptions): void {
  if (!isObject(options)) {
    throw new TypeError(`The reading options must be an object; got ${show(options)}.`);
  }
  for (const [key, value] of Object.entries(options)) {
    const spec = READ_OPTIONS.find((known) => known.key === key);
    if (!spec) {
      const keys = READ_OPTIONS.map((known) => known.key).join(', ');
      throw new TypeError(`Unknown reading option ${show(key)}; the options are ${keys}.`);
    }
    const [accepts, expected] = RULES[spec.key] ?? RULES[spec.kind];
    if (value !== undefined && !accepts(value)) {
      throw refusal(
        words`${{ [key]: undefined }} must be ${expected}; got ${show(value)}.`,
        TypeError,
      );
    }
  }
}

/** Choosing columns is for tables. Ignored elsewhere, it would give another matrix than was asked for. */
export function refuseTableOptions(name: string, options: ParseOptions<unknown>): void {
  const spec = READ_OPTIONS.find(
    ({ key }) => /Columns?$/.test(key) && key !== 'skipTextColumns' && options[key],
  );
  if (spec) throw refusal(words`${name} is not a table; leave out ${{ [spec.key]: undefined }}.`);
}
