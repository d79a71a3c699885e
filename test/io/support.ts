import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import {
  parseMatrix,
  type MatrixFile,
  type ParseOptions,
  type Refusal,
} from '../../src/io/index.js';
import { SparseMatrix } from '../../src/matrix/sparse.js';
import type { DenseMatrix } from '../../src/matrix/types.js';

export const FIXTURES = join(__dirname, '../fixtures/io');
export const SEEDED = { seed: 20130115, numRuns: 200 };

/** The matrix in the binary fixtures. */
export const A = [
  [1, 0, 2, 0, 0, 9],
  [0, 0, 3, 0, 0, 0],
  [4, 5, 0, 0, 7, 0],
  [0, 6, 0, 0, 0, 100],
];

export function file(name: string, content: string | Uint8Array): MatrixFile {
  return { name, bytes: typeof content === 'string' ? Buffer.from(content) : content };
}

export function fixture(name: string): MatrixFile {
  return file(name, readFileSync(join(FIXTURES, name)));
}

export function toRows(matrix: DenseMatrix | SparseMatrix): number[][] {
  const [rows, columns] = matrix.shape;
  if (!(matrix instanceof SparseMatrix)) {
    return Array.from({ length: rows }, (_, i) => [
      ...matrix.values.subarray(i * columns, (i + 1) * columns),
    ]);
  }
  const result = Array.from({ length: rows }, () => Array<number>(columns).fill(0));
  for (let column = 0; column < columns; column++) {
    for (let k = matrix.pointers[column]; k < matrix.pointers[column + 1]; k++) {
      result[matrix.indices[k]][column] = matrix.values[k];
    }
  }
  return result;
}

/** `parseMatrix`, with the matrix as arrays too. */
export async function read(files: MatrixFile | MatrixFile[], options?: ParseOptions) {
  const result = await parseMatrix(files, options);
  return { ...result, rows: toRows(result.matrix) };
}

export function matrices(entry: fc.Arbitrary<number>, least = 1): fc.Arbitrary<number[][]> {
  return fc.integer({ min: least, max: 7 }).chain((columns) =>
    fc.array(fc.array(entry, { minLength: columns, maxLength: columns }), {
      minLength: least,
      maxLength: 7,
    }),
  );
}

/** Non-negative float32 values of every magnitude, with plenty of zeros and counts. */
export const entries = fc.oneof(
  fc.constant(0),
  fc.nat(5000),
  fc.nat(10_000).map((n) => n / 4),
  fc.float({ min: 0, noNaN: true, noDefaultInfinity: true }),
);

/** An HDF5 fixture, unpacked. */
export function unpacked(name: string): MatrixFile {
  return file(name, gunzipSync(fixture(`${name}.gz`).bytes));
}

/** The error that reading gives. */
export const refusalOf = (input: MatrixFile, options?: ParseOptions): Promise<Refusal> =>
  parseMatrix(input, options).then(
    ({ description }) => Promise.reject(new Error(`It was read: ${description}`)),
    (error) => error,
  );

/** Reads a file as a user would who always takes the first advice. `taken` is what they set. */
export async function follow(input: MatrixFile, taken: ParseOptions = {}, tries = 4) {
  try {
    return { ...(await read(input, taken)), taken };
  } catch (error) {
    if (!error.remedies?.length || tries === 0) throw error;
    return follow(input, { ...taken, ...error.remedies[0] }, tries - 1);
  }
}

export function npy(descr: string, shape: number[], data: Uint8Array, fortran = false) {
  const order = fortran ? 'True' : 'False';
  const header = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${shape},), }\n`;
  const start = Buffer.from(
    `\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`,
    'latin1',
  );
  return file('a.npy', Buffer.concat([start, data]));
}
