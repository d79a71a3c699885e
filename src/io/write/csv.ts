import type { DenseMatrix } from '../../matrix/types.js';
import { concatBytes } from '../../util/bytes.js';
import { FLOAT32_BYTES, writeFloat32 } from './float32-text.js';
import { toCell } from './spreadsheet-text.js';

export interface CsvOptions {
  /** Writes names as they are, for programs; spreadsheets may then convert or run them. */
  plainNames?: boolean;
}

export interface NamedMatrix {
  matrix: DenseMatrix;
  /** The heading of the row names. Left empty, it tells readers that numbers beside it are names. */
  corner?: string;
  rowNames: readonly string[];
  columnNames: readonly string[];
}

type Cell = string | number | undefined;

const CHUNK_BYTES = 2 ** 18;
const [COMMA, NEWLINE] = [0x2c, 0x0a];

/** `feature_1`, `feature_2` and so on, for things without names. */
export function numbered(noun: string, count: number): string[] {
  return Array.from({ length: count }, (_, k) => `${noun}_${k + 1}`);
}

/** Rows of text and numbers as CSV. Undefined and NaN are empty cells. */
export function tableCsv(rows: Iterable<readonly Cell[]>, options: CsvOptions = {}): Uint8Array {
  const writer = new CsvWriter(options);
  const all = [...rows];
  for (const row of all) writer.row(row);
  return concatBytes([markFor(all, options), ...writer.finish()]);
}

/** A matrix as CSV, with a row of column names and a column of row names. */
export function matrixCsv(table: NamedMatrix, options: CsvOptions = {}): Uint8Array {
  return concatBytes([...matrixCsvPieces(table, options)]);
}

/** `matrixCsv` a piece at a time, so that a large table is never in memory as text. */
export function* matrixCsvPieces(table: NamedMatrix, options: CsvOptions = {}) {
  const { matrix, corner = '', rowNames, columnNames } = table;
  const [rows, columns] = matrix.shape;
  const writer = new CsvWriter(options);
  yield markFor([[corner], rowNames, columnNames], options);
  writer.row([corner, ...columnNames]);
  for (let row = 0; row < rows; row++) {
    writer.row([rowNames[row]], matrix.values.subarray(row * columns, (row + 1) * columns));
    if (writer.full.length > 0) yield* writer.full.splice(0);
  }
  yield* writer.finish();
}

/** Without the byte-order mark, Excel reads UTF-8 as a legacy code page. */
function markFor(rows: (readonly Cell[])[], { plainNames }: CsvOptions): Uint8Array {
  const isWide = (cell: Cell) => typeof cell === 'string' && /\P{ASCII}/u.test(cell);
  return new TextEncoder().encode(
    !plainNames && rows.some((row) => row.some(isWide)) ? '\ufeff' : '',
  );
}

class CsvWriter {
  private readonly encoder = new TextEncoder();
  /** The pieces that are complete. */
  readonly full: Uint8Array[] = [];
  private bytes = new Uint8Array(0);
  private at = 0;

  constructor(private readonly options: CsvOptions) {}

  row(cells: readonly Cell[], numbers: ArrayLike<number> = []): void {
    const text = cells.map((cell) => format(cell, this.options)).join(',');
    const most = 3 * text.length + (FLOAT32_BYTES + 1) * numbers.length + 1;
    if (this.at + most > this.bytes.length) {
      this.full.push(this.bytes.subarray(0, this.at));
      this.bytes = new Uint8Array(Math.max(most, CHUNK_BYTES));
      this.at = 0;
    }
    const { bytes } = this;
    const { written } = this.encoder.encodeInto(text, bytes.subarray(this.at));
    let at = this.at + written;
    for (let k = 0; k < numbers.length; k++) {
      bytes[at] = COMMA;
      at = writeFloat32(bytes, at + 1, numbers[k]);
    }
    bytes[at] = NEWLINE;
    this.at = at + 1;
  }

  finish(): Uint8Array[] {
    return [...this.full, this.bytes.subarray(0, this.at)];
  }
}

function format(cell: Cell, { plainNames }: CsvOptions): string {
  if (typeof cell !== 'string') return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
  const text = plainNames ? cell : toCell(cell);
  // Other locales split at semicolons, which would let the rest of a name start a cell.
  return /[",;|\t\r\n]|^[ #']| $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
