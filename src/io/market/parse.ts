import { SparseMatrix } from '../../matrix/sparse.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { buildSparse } from '../build.js';
import { withoutMark } from '../text.js';
import type { MatrixFile, Reading } from '../types.js';
import { EntryReader } from './entries.js';
import { readHeader, type Header } from './header.js';
import { Scanner } from './scanner.js';

/** Coordinate files give a sparse matrix, array files a dense one. */
export function parseMatrixMarket({ name, bytes }: MatrixFile): Reading {
  const scanner = new Scanner(name, withoutMark(bytes));
  const header = readHeader(scanner);
  const reader = new EntryReader(scanner, header);
  const matrix = header.sparse ? readCoordinates(name, reader, header) : readArray(reader, header);
  reader.finish();
  return { matrix, ...describeMarket(header) };
}

export function describeMarket({ mirror }: Header): Pick<Reading, 'format' | 'notes'> {
  const notes = mirror ? ['symmetric, so one triangle was mirrored'] : [];
  return { format: 'matrix-market', notes };
}

function readCoordinates(name: string, reader: EntryReader, header: Header): SparseMatrix {
  const { shape, count, mirror } = header;
  const capacity = mirror ? 2 * count : count;
  const rows = new Int32Array(capacity);
  const columns = new Int32Array(capacity);
  const values = new Float32Array(capacity);
  let stored = 0;
  reader.read((row, column, value) => {
    rows[stored] = row;
    columns[stored] = column;
    values[stored++] = value;
  });
  return buildSparse(name, () =>
    SparseMatrix.fromTriplets({
      shape,
      rows: rows.subarray(0, stored),
      columns: columns.subarray(0, stored),
      values: values.subarray(0, stored),
    }),
  );
}

function readArray(reader: EntryReader, { shape }: Header): DenseMatrix {
  const [rows, columns] = shape;
  const values = new Float32Array(rows * columns);
  reader.read((row, column, value) => (values[row * columns + column] = value));
  return { shape, values };
}
