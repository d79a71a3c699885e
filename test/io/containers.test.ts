import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listContents } from '../../src/io/hdf5/conventions.js';
import { withHdf5 } from '../../src/io/hdf5/file.js';
import { blocksOf } from '../../src/io/hdf5/lines.js';
import { sliced } from '../../src/io/signatures.js';
import { readTextColumn, type MatrixFile } from '../../src/io/index.js';
import { readHostMatrix } from '../../src/node/read-host-matrix.js';
import { A, file, fixture, follow, read, refusalOf, toRows, unpacked } from './support.js';

const NAMED = {
  rows: A,
  rowNames: ['g1', 'g2', 'g3', 'gé'],
  columnNames: ['c1', 'c2', 'c3', 'c4', 'c5', 'c6'],
};
const ANNOTATED = { ...NAMED, columnAnnotations: { kind: ['B', 'T', 'T', '', 'B', 'B'] } };
const TWICE = { ...NAMED, rows: A.map((row) => row.map((value) => 2 * value)) };

describe('HDF5', () => {
  test('a virtual dataset is read if all of it is in the file, and else names the other', async () => {
    expect((await read(unpacked('virtual.h5'), { variable: 'inside' })).rows).toEqual(A);
    const { message } = await refusalOf(unpacked('virtual.h5'), { variable: 'outside' });
    expect(message).toMatch(/^virtual.h5 keeps part of \/outside in another file, part.h5/);
  });

  test('a table in a later encoding is refused, and does not lose its names', async () => {
    const { message } = await refusalOf(unpacked('later.h5ad'));
    expect(message).toMatch(/^later.h5ad has its table \/var in the encoding 0.3.0/);
  });

  test('whole numbers above 2⁵³ stay different names', async () => {
    const { columnNames } = await read(unpacked('wide.loom'));
    expect(columnNames).toEqual(A[0].map((_, k) => `${2n ** 60n + BigInt(k)}`));
  });

  test.each([512, 4096, 65536])('is found after a block of %i bytes', async (size) => {
    const bytes = Buffer.concat([Buffer.alloc(size, 'x'), unpacked('wide.loom').bytes]);
    expect((await read(file('moved.loom', bytes))).rows).toEqual(A);
  });

  test.each<[string, string | undefined, object]>([
    ['current.h5ad', 'csr', { ...ANNOTATED, format: 'h5ad' }],
    ['current.h5ad', 'layers/csc', ANNOTATED],
    [
      'current.h5ad',
      'lzf',
      { ...NAMED, columnAnnotations: { age: ['0', '1', '', '3', '4', '5'] } },
    ],
    [
      'current.h5ad',
      'big-endian',
      { ...NAMED, columnAnnotations: { score: ['0.1', '', '1', '2', '3', '4'] } },
    ],
    [
      'current.h5ad',
      'raw',
      { rows: [...A, Array(6).fill(1)], rowNames: [...NAMED.rowNames, 'g5'] },
    ],
    ['v07.h5ad', undefined, ANNOTATED],
    ['v06.h5ad', undefined, ANNOTATED],
    ['v06.h5ad', 'raw', TWICE],
    ['10x-v3.h5', undefined, { ...NAMED, format: '10x' }],
    ['10x-v3.h5', 'hg', { rows: A.slice(0, 2), rowAnnotations: { id: ['E1', 'E2'] } }],
    ['10x-v2.h5', 'mm', TWICE],
    ['cells.loom', undefined, { ...ANNOTATED, format: 'loom' }],
    ['cells.loom', 'spliced', TWICE],
    ['table.biom', undefined, { ...ANNOTATED, format: 'biom' }],
    ['v73.mat', 'dense', { rows: A, format: 'mat' }],
    ['v73.mat', 'sparse', { rows: A }],
    ['plain.h5', 'half', { rows: A }],
    [
      'half.loom',
      undefined,
      { rows: A, columnAnnotations: { score: ['0.1', '', '1', '2', '3', '4'] } },
    ],
    ['plain.h5', '/results/counts', { rows: A, format: 'hdf5' }],
  ])('%s, variable %s', async (name, variable, expected) => {
    expect(await read(fixture(`${name}.gz`), { variable })).toMatchObject(expected);
  });

  test.each<[string, string | undefined, string, string[]]>([
    [
      'current.h5ad',
      undefined,
      '(X): -0.5 is negative',
      ['big-endian', 'csc', 'csr', 'lzf', 'raw'],
    ],
    ['v06.h5ad', 'counts', 'no matrix called "counts"', ['X', 'raw']],
    ['10x-v2.h5', undefined, 'hg (4×6), mm (4×6)', ['hg', 'mm']],
    ['10x-v3.h5', 'rat', 'no genome called "rat"', ['matrix', 'hg', 'mm']],
    ['v73.mat', undefined, 'no one main matrix', ['dense', 'labels', 'sparse']],
    ['plain.h5', undefined, 'no known layout', ['half', 'results/counts']],
  ])('%s, variable %s, offers only what would do', async (name, variable, cause, offered) => {
    const { message, remedies } = await refusalOf(unpacked(name), { variable });
    expect(message).toContain(cause);
    expect(remedies).toEqual(offered.map((variable) => ({ variable })));
    for (const remedy of remedies) expect((await read(unpacked(name), remedy)).missing).toBe(0);
  });

  test.each([
    ['v73.mat', 'complex', 'complex numbers'],
    ['plain.h5', 'zstd', '/zstd compressed with Zstandard (filter 32015)'],
    ['plain.h5', 'unwritten', 'claims 268,435,456 entries'],
    ['plain.h5', 'elsewhere', 'no matrix called'],
  ])('%s, variable %s, is refused', async (name, variable, message) => {
    await expect(read(unpacked(name), { variable })).rejects.toThrow(message);
  });

  test('a file whose only matrix cannot be unpacked names the filter', async () => {
    await expect(read(unpacked('blosc.h5'))).rejects.toThrow('/counts compressed with Blosc');
  });

  test('a feature type can be chosen, in a file or a folder', async () => {
    const folder = [
      file('matrix.mtx', '%%MatrixMarket matrix array real general\n2 1\n4\n7\n'),
      file('features.tsv', 'E1\tg1\tGene Expression\nE2\tg2\tAntibody Capture\n'),
      file('barcodes.tsv', 'c1\n'),
    ];
    expect((await read(folder, { featureType: 'Antibody Capture' })).rows).toEqual([[7]]);
    expect(await follow(unpacked('10x-v3.h5'), { featureType: 'genes' })).toMatchObject({
      rows: A.slice(0, 3),
      rowNames: ['g1', 'g2', 'g3'],
    });
    await expect(read(unpacked('cells.loom'), { featureType: 'x' })).rejects.toThrow(
      'no feature types',
    );
  });

  test.each([
    [
      'csr',
      [
        [0, 1],
        [1, 2],
        [2, 3],
        [3, 6],
      ],
      [1, 4, 5, 6, 2, 3, 7, 9, 100],
    ],
    [
      'big-endian',
      [0, 1, 2, 3, 4, 5].map((k) => [k, k + 1]),
      A[0].flatMap((_, j) => A.map((row) => row[j])),
    ],
  ])('%s comes a range of lines at a time', async (variable, ranges, values) => {
    const blocks = await withHdf5(sliced(unpacked('current.h5ad')), (root) => {
      const stored = listContents(root).matrices.find((it) => it.variable === variable);
      return [...blocksOf(stored.lines('X', {}), 2)];
    });
    expect(blocks.map(({ start, end }) => [start, end])).toEqual(ranges);
    expect(blocks.flatMap((block) => [...block.values])).toEqual(values);
  });

  test('a file on disk is not loaded whole, and so may be over 2 GiB', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'nmf-hdf5-'));
    try {
      const path = join(folder, 'cells');
      writeFileSync(path, unpacked('v06.h5ad').bytes);
      truncateSync(path, 2 ** 32);
      expect(toRows((await readHostMatrix(path)).matrix)).toEqual(A);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});

describe('workbooks and Parquet files follow the rules for tables', () => {
  const book = fixture('book.xlsx');

  test('a sheet with a title and a margin', async () => {
    expect(await follow(book)).toMatchObject({
      ...NAMED,
      format: 'xlsx',
      taken: { variable: 'counts' },
    });
  });

  test('a long sheet, with dates for names and no doubt about 1.234', async () => {
    expect(await follow(book, { variable: 'long' })).toMatchObject({
      rows: [
        [Math.fround(1.234), 3],
        [2, 0],
      ],
      columnNames: ['2020-01-02', '2020-01-03'],
    });
  });

  test('a sheet of documents', async () => {
    const { texts } = await readTextColumn(book, 'review', { variable: 'reviews' });
    expect(texts).toEqual(['good, small and light', 'broke in a\nweek']);
  });

  test('a pandas index names the rows, even if it holds numbers', async () => {
    expect(await read(fixture('indexed.parquet'))).toMatchObject({
      ...NAMED,
      rowNames: ['7157', '672', '60', '4609'],
      format: 'parquet',
    });
  });

  test('a long Parquet file in several row groups', async () => {
    const { rows, columnNames } = await follow(fixture('long.parquet'));
    expect(rows).toEqual(A.map((row) => columnNames.map((name) => row[Number(name[1]) - 1])));
    expect(columnNames).toHaveLength(5);
  });
});

describe.each<[MatrixFile, string?]>([
  [unpacked('current.h5ad'), 'lzf'],
  [unpacked('10x-v3.h5')],
  [unpacked('cells.loom')],
  [unpacked('table.biom')],
  [unpacked('v73.mat'), 'sparse'],
  [fixture('book.xlsx'), 'counts'],
  [fixture('indexed.parquet')],
])('damage to file %#', ({ name, bytes }, variable = undefined) => {
  const places = (count: number, all: number[]) =>
    Array.from({ length: count }, (_, k) => all[Math.floor(((k + 0.5) / count) * all.length)]);

  test('a cut is always noticed', async () => {
    for (const end of [4, ...places(12, [...bytes.keys()]), bytes.length - 1]) {
      await expect(read(file(name, bytes.subarray(0, end)), { variable })).rejects.toThrow(name);
    }
  });

  test('a changed byte gives a sound matrix or an error that names the file', async () => {
    for (const at of places(
      40,
      [...bytes.keys()].filter((k) => bytes[k]),
    )) {
      const changed = Uint8Array.from(bytes, (byte, k) => (k === at ? byte ^ 0x15 : byte));
      const result = await read(file(name, changed), { variable }).catch((error) => error.message);
      if (typeof result === 'string') expect(result.slice(0, name.length)).toBe(name);
      else
        expect(result.rows.flat().filter((value) => value < 0 || value === Infinity)).toEqual([]);
    }
    expect((await read(file(name, bytes), { variable })).rows).toEqual(A);
  });
});
