import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { sortFiles } from '../../src/features/sort-files.js';
import { parseMatrix } from '../../src/io/index.js';
import { file, follow, read, refusalOf, SEEDED } from './support.js';

const latin = (text: string) => Buffer.from(text, 'latin1');
const MAF = [
  '#version 2.4',
  'Hugo_Symbol\tChromosome\tStart_Position\tTumor_Sample_Barcode\tt_alt_count',
  'TP53\t17\t7577120\tT1\t30',
  'KRAS\t12\t25398284\tT1\t12',
  'TP53\t17\t7578406\tT2\t8',
].join('\n');

test.each([
  ['calls.txt', MAF, /MAF file, a list of mutations.*SigProfilerMatrixGenerator/],
  ['calls.csv', MAF.replaceAll('\t', ','), /MAF file/],
  [
    'a.vcf.gz',
    gzipSync('##fileformat=VCFv4.2\n#CHROM\tPOS\n1\t5\n'),
    /VCF file, a list of mutations/,
  ],
  ['a.bcf', gzipSync('BCF\x02\x02\x10\0\0\0##fileformat=VCFv4.2'), /VCF file/],
  ['a.rds', gzipSync('X\n\0\0\0\x03\0\x04'), /\(.rds\).*readRDS.*writeMM/],
  ['a.rds', 'A\n3\n262914\n197888\n5\nUTF-8\n', /\(.rds\)/],
  ['a.RDS', latin('\xfd7zXZ\0'), /\(.rds\)/],
  ['a.RData', gzipSync('RDX2\nX\n\0\0'), /\(.RData\).*load/],
  ['a.rda', 'BZh91AY&SY', /\(.RData\)/],
  ['a.csv.bz2', 'BZh11AY&SY', /bzip2/],
  ['a.zip', zipSync({ 'a.zarr/.zgroup': latin('{}') }), /Zarr store.*read_zarr/],
  ['a.jdx', '##TITLE=Ethanol\n##JCAMP-DX=4.24\n##XYDATA=(X++(Y..Y))\n400 1 2\n', /JCAMP-DX/],
  ['a.soft', '^DATABASE = GeoMiame\n!Database_name = GEO\n^SERIES = GSE1\n', /series matrix file/],
])('%s is refused by name', async (name, contents, message) => {
  expect((await refusalOf(file(name, contents))).message).toMatch(message);
});

test.each(['.zarray', 'zarr.json'])('so is a folder with %s', async (name) => {
  await expect(read([file(name, '{}'), file('0.0', 'x')])).rejects.toThrow('Zarr store');
});

test('the advice for a MAF file counts mutations, not positions or reads', async () => {
  expect(await follow(file('a.maf', MAF))).toMatchObject({
    rows: [
      [1, 1],
      [1, 0],
    ],
    rowNames: ['TP53', 'KRAS'],
    columnNames: ['T1', 'T2'],
  });
});

test('a GEO dataset is its samples’ columns', async () => {
  const text =
    '^DATABASE = Geo\n^DATASET = GDS1\n!dataset_title = A "b\n#ID_REF = Probe\n!dataset_table_begin\n' +
    'ID_REF\tIDENTIFIER\tGSM1\tGSM2\tGene ID\n1007\tTP53\t4.5\tnull\t7157\n1053\tMYC\t1\t2\t4609\n';
  expect(await read(file('a.soft', `${text}!dataset_table_end\n`))).toMatchObject({
    rows: [
      [4.5, NaN],
      [1, 2],
    ],
    rowNames: ['1007', '1053'],
    rowAnnotations: { IDENTIFIER: ['TP53', 'MYC'] },
  });
  await expect(read(file('a.soft', text))).rejects.toThrow('cut short');
});

describe('names beside a Matrix Market file', () => {
  const MTX = '%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 4\n2 3 5\n';
  const [TWO, THREE] = ['a\nb\n', 'x\ny\nz\n'];
  const folder = (matrix: string, others: Record<string, string>) => [
    file(matrix, MTX),
    ...Object.entries(others).map(([name, text]) => file(name, text)),
  ];
  const NAMED = { rowNames: ['a', 'b'], columnNames: ['x', 'y', 'z'] };

  test.each<[string, Record<string, string>, boolean]>([
    [
      'cells_x_genes.mtx',
      {
        'cells_x_genes.barcodes.txt': TWO,
        'cells_x_genes.genes.txt': '1\n2\n3\n',
        'cells_x_genes.genes.names.txt': THREE,
      },
      true,
    ],
    [
      'cells_x_genes.mature.mtx',
      { 'cells_x_genes.barcodes.txt': TWO, 'cells_x_genes.genes.txt': THREE },
      true,
    ],
    [
      'spliced.mtx',
      {
        'spliced.barcodes.txt': TWO,
        'spliced.genes.txt': THREE,
        'unspliced.barcodes.txt': 'p\nq\n',
      },
      true,
    ],
    ['quants_mat.mtx', { 'quants_mat_rows.txt': TWO, 'quants_mat_cols.txt': THREE }, true],
    [
      'E-1.counts.mtx',
      { 'E-1.counts.mtx_rows': 'E1\ta\nE2\tb\n', 'E-1.counts.mtx_cols': THREE },
      false,
    ],
    [
      'GSM12_counts.mtx',
      { 'GSM12_genes.txt': TWO, 'GSM12_barcodes.csv': THREE, 'GSM1_genes.txt': 'p\nq\n' },
      false,
    ],
  ])('%s', async (matrix, others, isSideways) => {
    const files = folder(matrix, others);
    const result = await read(files);
    expect(result).toMatchObject(NAMED);
    expect(result.description.includes('its rows are cells')).toBe(isSideways);
    const sorted = await sortFiles(files.map(({ name }) => ({ name }) as any));
    expect([sorted.kind, sorted.files.length]).toEqual(['table', files.length]);
  });

  test('peaks are named by their place', async () => {
    const others = { 'peaks.bed': 'chr1\t5\t9\nchr2\t1\t4\n', 'barcodes.tsv': THREE };
    expect((await read(folder('matrix.mtx', others))).rowNames).toEqual(['chr1:5-9', 'chr2:1-4']);
  });

  test('lists that do not fit are left out, and the description says so', async () => {
    const result = await read(folder('a.mtx', { 'a.genes.txt': TWO, 'a.barcodes.txt': TWO }));
    expect(result.rowNames).toBeUndefined();
    expect(result.description).toContain('a.genes.txt and a.barcodes.txt left out');
  });
});

test('no chain of advice comes back to options that were refused', () => {
  const columns = fc.constantFrom(
    ...[
      '3 7 0 12',
      'g1 g2 g3 g1',
      '- n.d. x 4 5',
      '1,234 1.234 5',
      '1,5 2.5',
      '1000 1037 1074',
      '3mg 4',
    ].map((it) => it.split(' ')),
  );
  const heading = fc.constantFrom(
    'gene',
    'id',
    'Length',
    'a',
    'count',
    'Total',
    '',
    '2020',
    '1',
    'item',
  );
  const tables = fc.array(
    fc.tuple(heading, columns, fc.array(fc.nat(), { minLength: 6, maxLength: 6 })),
    { minLength: 2, maxLength: 5 },
  );
  return fc.assert(
    fc.asyncProperty(tables, async (table) => {
      const cells = table.map(([top, kinds, picks]) => [
        top,
        ...picks.map((k) => kinds[k % kinds.length]),
      ]);
      const input = file(
        't.tsv',
        cells[0].map((_, row) => cells.map((it) => it[row]).join('\t')).join('\n'),
      );
      async function visit(options: object, path: string[]) {
        const key = JSON.stringify(Object.entries(options).sort());
        expect(path).not.toContain(key);
        const { remedies = [] } = await parseMatrix(input, options).catch((error) => error);
        for (const remedy of remedies) await visit({ ...options, ...remedy }, [...path, key]);
      }
      await visit({}, []);
    }),
    SEEDED,
  );
});
