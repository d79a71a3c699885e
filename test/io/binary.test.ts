import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { SparseMatrix } from '../../src/matrix/sparse.js';
import { A, entries, file, fixture, matrices, npy, read, SEEDED } from './support.js';

const MASK = A.map((row) => row.map((value) => Number(value > 0)));
const DENSE = [
  'fortran-v1.npy',
  'fortran-v2.npy',
  'fortran-v3.npy',
  'labelled.npz',
  'dense.mat',
  'dense-compressed.mat',
];
const SPARSE = [
  'csr.npz',
  'csc.npz',
  'coo.npz',
  'bsr.npz',
  'dia.npz',
  'sparse.mat',
  'sparse-compressed.mat',
];

const doubles = (values: number[]) => Buffer.from(Float64Array.from(values).buffer);
const int32s = (values: number[]) => Buffer.from(Int32Array.from(values).buffer);

/** A MAT-file of one array called x, whose parts after the name are given. */
function mat(
  flags: number,
  shape: number[],
  parts: [number, Buffer][],
  little = true,
  zip = false,
) {
  const words = (values: number[]) => (little ? int32s(values) : int32s(values).swap32());
  const element = (type: number, data: Buffer) =>
    Buffer.concat([
      words([type, data.length]),
      data,
      Buffer.alloc(type === 15 ? 0 : -data.length & 7),
    ]);
  const all: [number, Buffer][] = [
    [6, words([flags, 0])],
    [5, words(shape)],
    [1, Buffer.from('x')],
    ...parts,
  ];
  const array = element(14, Buffer.concat(all.map((part) => element(...part))));
  const header = 'MATLAB 5.0 MAT-file'.padEnd(124) + (little ? '\0\x01IM' : '\x01\0MI');
  return file(
    'a.mat',
    Buffer.concat([Buffer.from(header), zip ? element(15, deflateSync(array)) : array]),
  );
}

describe('files written by NumPy and SciPy', () => {
  test.each([...DENSE, ...SPARSE])('%s', async (name) => {
    const { rows, matrix, format } = await read(fixture(name));
    expect(rows).toEqual(A);
    expect(matrix instanceof SparseMatrix).toBe(SPARSE.includes(name));
    expect(format).toBe(name.slice(-3));
  });

  test.each(Object.entries(unzipSync(fixture('dtypes.npz').bytes)))('%s', async (name, bytes) => {
    expect((await read(file(name, bytes))).rows).toEqual(name === 'bool.npy' ? MASK : A);
  });

  test('a variable is chosen by name', async () => {
    expect((await read(fixture('several.mat'), { variable: 'a' })).rows).toEqual(A);
    expect((await read(fixture('several.mat'), { variable: 'mask' })).rows).toEqual(MASK);
    expect((await read(fixture('labelled.npz'), { variable: 'y' })).rows).toEqual([
      [0],
      [1],
      [2],
      [3],
    ]);
  });

  test.each([
    ['several.mat', undefined, /several arrays: a \(4×6\), mask.*--variable/],
    ['several.mat', 'b', /no numeric matrix called "b"; it has a/],
    ['several.mat', 'z', /several.mat \(z\) holds complex/],
    ['several.mat', 'minus', /several.mat \(minus\) has a negative entry, -1, at row 0, column 0/],
    ['negative.npz', undefined, /negative.npz has a negative entry, -1, at row 0, column 0/],
    ['v4.mat', undefined, /not a MATLAB v5 file/],
  ])('%s (%s) is refused', async (name, variable, message) => {
    await expect(read(fixture(name), { variable })).rejects.toThrow(message);
  });
});

test('float16 fractions, subnormals and NaN', async () => {
  const bits = Buffer.from(Uint16Array.of(0x3e00, 0x0001, 0x7bff, 0x7e00).buffer);
  const result = await read(npy('<f2', [1, 4], bits));
  expect(result).toMatchObject({ rows: [[1.5, 2 ** -24, 65504, NaN]], missing: 1 });
});

test("SciPy's coo layout with one array of coordinates", async () => {
  const { 'row.npy': row, 'col.npy': col, ...rest } = unzipSync(fixture('coo.npz').bytes);
  const coords = npy('<i4', [2, 9], Buffer.concat([row.subarray(-36), col.subarray(-36)])).bytes;
  expect((await read(file('a.npz', zipSync({ ...rest, 'coords.npy': coords })))).rows).toEqual(A);
});

test("MATLAB's logical sparse arrays, tagged as doubles and with spare room", async () => {
  const logical = mat(
    0x205,
    [2, 2],
    [
      [5, int32s([1, 0, 0])],
      [5, int32s([0, 1, 2])],
      [9, Buffer.of(1, 1, 0)],
    ],
  );
  expect((await read(logical)).rows).toEqual([
    [0, 1],
    [1, 0],
  ]);
});

test.each([
  [npy('<f8', [1, 2], doubles([1, Infinity])), 'a.npy has an infinite entry at row 0, column 1'],
  [npy('<c16', [1, 1], doubles([1, 0])), 'holds complex numbers'],
  [npy('|O', [1, 1], doubles([1])), 'has dtype "O"'],
  [npy('<f8', [1, 1, 1, 1], doubles([1])), 'has 4 dimensions'],
  [npy('<f8', [0, 3], doubles([])), 'is empty (0×3)'],
  [npy('<f8', [1e6, 1e6], doubles([1])), 'dense entries; the limit is'],
  [npy('<f8', [1e4, 1e4], doubles([1])), 'it has 1 value of the 100000000'],
  [mat(6, [1e6, 1e6], [[9, doubles([1])]], true, true), 'dense entries; the limit is'],
  [file('a.mat', `${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`), 'no HDF5 data follows'],
  [
    file('a.xlsx', zipSync({ 'xl/workbook.xml': new Uint8Array(1) })),
    'does not open as a workbook',
  ],
  [file('a.h5', Buffer.from('\x89HDF\r\n', 'latin1')), 'does not begin as HDF5 files do'],
  [file('a.csv', '1,2\r\n3,\0'), 'a.csv, line 2: there is a NUL byte'],
  [file('a.csv', `${'1,2\n'.repeat(2000)}\0`), 'a.csv, line 2001: there is a NUL byte'],
])('refusal %#', async (input, message) => {
  await expect(read(input)).rejects.toThrow(message);
});

describe('archives that unpack out of all proportion', () => {
  test('gzip', async () => {
    const bomb = Buffer.concat(Array(500).fill(gzipSync(Buffer.alloc(2 ** 24))));
    await expect(read(file('a.gz', bomb))).rejects.toThrow('a.gz unpacks to over 500 times');
  });

  test('zip', async () => {
    const bomb = zipSync({ 'a.npy': new Uint8Array(2 ** 26 + 1) });
    await expect(read(file('a.npz', bomb))).rejects.toThrow('a.npz unpacks to over 500 times');
  });
});

describe('properties', () => {
  test('any matrix survives .npy and .mat in either byte order', async () => {
    await fc.assert(
      fc.asyncProperty(matrices(entries), fc.boolean(), fc.boolean(), async (rows, little, zip) => {
        const shape = [rows.length, rows[0].length];
        const pack = (values: number[]) => (little ? doubles(values) : doubles(values).swap64());
        const byColumns = pack(rows[0].flatMap((_, j) => rows.map((row) => row[j])));
        const descr = little ? '<f8' : '>f8';
        for (const input of [
          npy(descr, shape, pack(rows.flat())),
          npy(descr, shape, byColumns, true),
          mat(6, shape, [[9, byColumns]], little, zip),
        ]) {
          expect((await read(input)).rows).toEqual(rows);
        }
      }),
      SEEDED,
    );
  });

  const samples = fc.constantFrom(...DENSE, ...SPARSE).map(fixture);

  test('a file without its last bytes is refused as cut short', async () => {
    await fc.assert(
      fc.asyncProperty(samples, fc.integer({ min: 1, max: 60 }), async ({ name, bytes }, cut) => {
        await expect(read(file(name, bytes.subarray(0, -cut)))).rejects.toThrow('cut short');
        await expect(read(file(name, gzipSync(bytes).subarray(0, -cut)))).rejects.toThrow(
          'cut short',
        );
      }),
      SEEDED,
    );
  });

  test('a changed byte never crashes a parser, nor slips past the checksums of .npz', async () => {
    await fc.assert(
      fc.asyncProperty(samples, fc.nat(), fc.nat(255), async ({ name, bytes }, at, byte) => {
        const changed = bytes.map((old, k) => (k === at % bytes.length ? byte : old));
        const result = await read(file(name, changed)).catch((error: Error) => error.message);
        if (typeof result === 'string') expect(result).toContain(name);
        else if (name.endsWith('.npz')) expect(result.rows).toEqual(A);
      }),
      { ...SEEDED, numRuns: 2000 },
    );
  });
});
