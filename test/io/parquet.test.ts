import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { readHostMatrix } from '../../src/node/read-host-matrix.js';
import { entries, file, matrices, read, refusalOf, SEEDED, toRows } from './support.js';

/** `index` is what pandas lists as `index_columns`. */
function parquet(columns: Record<string, any>, index?: unknown[], name = 'a.parquet') {
  const columnData = Object.entries(columns).map(([name, data]) => {
    const isReal = data.every((cell) => cell === null || typeof cell === 'number');
    return { name, data, ...(isReal && { type: 'DOUBLE' as const }) };
  });
  const kvMetadata = index && [{ key: 'pandas', value: JSON.stringify({ index_columns: index }) }];
  const rowGroupSize = [2, 2 ** 20];
  return file(name, new Uint8Array(parquetWriteBuffer({ columnData, kvMetadata, rowGroupSize })));
}

const DATA = { a: [5, 0, 2], b: [1.5, 7, 0] };
// prettier-ignore
const ROWS = [[5, 1.5], [0, 7], [2, 0]];
const GENES = ['TP53', 'MYC', 'EGFR'];
const range = (start: number, step: number, rows = 3, name = null) => [
  { kind: 'range', name, start, stop: start + rows * step, step },
];

test('any matrix comes back, with its nulls as missing cells and its null rows as rows', () =>
  fc.assert(
    fc.asyncProperty(matrices(fc.option(entries, { freq: 2 })), async (rows) => {
      const columns = Object.fromEntries(rows[0].map((_, k) => [`s${k}`, rows.map((it) => it[k])]));
      const result = await read(parquet(columns), {
        rowNames: false,
        plainTable: true,
        keepTotals: true,
      });
      expect(result.rows).toEqual(rows.map((row) => row.map((cell) => cell ?? NaN)));
    }),
    SEEDED,
  ));

test.each<[string, object, unknown[], object, object]>([
  [
    'two levels',
    { site: ['n', 'n', 's'], day: [3, 7, 3] },
    ['site', 'day'],
    {},
    { rowNames: ['n_3', 'n_7', 's_3'] },
  ],
  [
    'two levels of numbers',
    { x: [1, 2, 3], y: [9, 9, 4] },
    ['x', 'y'],
    {},
    { rowNames: ['1_9', '2_9', '3_4'] },
  ],
  [
    'a level that is dropped',
    { x: GENES, y: [9, 9, 4] },
    ['x', 'y'],
    { dropColumns: ['y'] },
    { rowNames: GENES },
  ],
  [
    'other names',
    { x: [8, 2, 3], g: GENES },
    ['x'],
    { nameColumns: ['g'] },
    { rowNames: GENES, rowAnnotations: { x: ['8', '2', '3'] } },
  ],
  ['a range', {}, range(400, 5), {}, { rowNames: ['400', '405', '410'] }],
  ['a falling range', {}, range(2, -1), {}, { rowNames: ['2', '1', '0'] }],
  ['a named count', {}, range(0, 1, 3, 'day'), {}, { rowNames: ['0', '1', '2'] }],
  ['a plain count', {}, range(0, 1), {}, { rowNames: undefined }],
  ['a range of other rows', {}, range(400, 5, 9), {}, { rowNames: undefined }],
  ['a range beside genes', { g: GENES }, range(10, 1), {}, { rowNames: GENES }],
  [
    'ids above 2⁵³',
    { id: [0n, 1n, 2n].map((k) => 2n ** 60n + k) },
    ['id'],
    {},
    { rowNames: [0n, 1n, 2n].map((k) => `${2n ** 60n + k}`) },
  ],
  [
    'exact reals',
    { mz: [100.123456789, 200.1, 300] },
    ['mz'],
    {},
    { rowNames: ['100.123456789', '200.1', '300'] },
  ],
])('an index is no sample: %s', async (_, more, index, options, expected) => {
  const result = await read(parquet({ ...DATA, ...more }, index), options);
  expect(result).toMatchObject({ rows: ROWS, columnNames: ['a', 'b'], ...expected });
});

test('the row numbers that a filter left give way to names', async () => {
  const filtered = parquet({ gene: GENES, ...DATA, __index_level_0__: [0, 4, 9] }, [
    '__index_level_0__',
  ]);
  expect(await read(filtered)).toMatchObject({ rows: ROWS, rowNames: GENES });
});

test('truth values, numbers as text and a mark for missing cells are read as in any table', async () => {
  const table = parquet({
    g: GENES,
    a: [true, false, null],
    b: ['3', 'NA', ' 4 '],
    c: [-999, 1, 2],
  });
  expect((await read(table, { missingValue: '-999' })).rows).toEqual([
    [1, 3, NaN],
    [0, NaN, 1],
    [NaN, 4, 2],
  ]);
});

test.each([
  [-1e-60, 'line 4, column 3: -1e-60 is negative'],
  [1e39, 'line 4, column 3: 1e+39 is too large'],
])('the entry %d is refused with its place', async (value, message) => {
  await expect(read(parquet({ g: GENES, a: DATA.a, b: [1, 2, value] }))).rejects.toThrow(message);
});

test('a small file of very many cells is refused before they are unpacked', async () => {
  const zeros = Array(2 ** 22).fill(0);
  const { message } = await refusalOf(parquet({ a: zeros, b: zeros }));
  expect(message).toMatch(/^a.parquet has 8,388,608 cells in [\d,]+ bytes/);
});

describe('a folder of parts', () => {
  const root = mkdtempSync(join(tmpdir(), 'nmf-parquet-'));
  afterAll(() => rmSync(root, { recursive: true }));
  function folder(...files) {
    const path = mkdtempSync(join(root, 'table-'));
    for (const { name, bytes } of files) writeFileSync(join(path, name), bytes);
    return path;
  }
  const first = parquet(
    { g: GENES.slice(0, 2), a: [5, 0], b: [1.5, 7] },
    undefined,
    'part.9.parquet',
  );
  const last = parquet({ g: GENES.slice(2), b: [0], a: [2] }, undefined, 'part.10.parquet');

  test('is one table, in the order of their numbers, matched by heading', async () => {
    const path = folder(last, first, file('_SUCCESS', ''), file('.part.9.parquet.crc', 'x'));
    const { matrix, rowNames } = await readHostMatrix(path);
    expect([toRows(matrix), rowNames]).toEqual([ROWS, GENES]);
    expect((await read([last, first])).rows).toEqual(ROWS);
  });

  test('is refused if they have other columns', async () => {
    await expect(readHostMatrix(folder(first, parquet(DATA)))).rejects.toThrow(
      /the column "g", and .*a.parquet does not/,
    );
  });

  test.each(['_delta_log', 'year=2020'])('is refused if it has %s', async (name) => {
    const path = folder(first, last);
    mkdirSync(join(path, name));
    await expect(readHostMatrix(path)).rejects.toThrow(
      `partitioned or Delta table (it has ${name})`,
    );
  });
});
