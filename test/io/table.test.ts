import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import Papa from 'papaparse';
import type { ParseOptions } from '../../src/io/index.js';
import { entries, file, matrices, read, SEEDED } from './support.js';

const table = (content: string | Uint8Array, options?: ParseOptions) =>
  read(file('t.csv', content), options);

const CLEAN = 'gene,Zoë,b,c\nx,12,0.5,1234\ny,7,3,20\n';
const ROWS = [
  [12, 0.5, 1234],
  [7, 3, 20],
];
const NAMED = { rows: ROWS, rowNames: ['x', 'y'], columnNames: ['Zoë', 'b', 'c'], missing: 0 };
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('an ordinary file gives the clean result', () => {
  test.each<[string, string | Uint8Array, string]>([
    ['clean', CLEAN, '2×3 table, dense, row and column names, no missing cells'],
    ['BOM', `\ufeff${CLEAN}`, ''],
    ['UTF-16', utf16(`\ufeff${CLEAN}`), 'utf-16le'],
    ['big-endian UTF-16 without a BOM', utf16(CLEAN).swap16(), 'utf-16be'],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1'), 'windows-1252 assumed'],
    ['gzip', gzipSync(CLEAN), ''],
    ['CR', CLEAN.replaceAll('\n', '\r'), ''],
    ['blank lines', `\n${CLEAN.replaceAll('\n', '\r\n\r\n')}`, ''],
    ['trailing separators', CLEAN.replaceAll('\n', ',\n'), ''],
    ['trailing separators on the data only', CLEAN.replace(/(\d)\n/g, '$1,\n'), ''],
    ['an empty margin', CLEAN.replace(/^(?=.)/gm, ',,'), ''],
    ['an empty row', CLEAN.replace('\ny', '\n,,,\ny'), 'skipped 1 empty row'],
    ['quotes after blanks', CLEAN.replace(/[^,\n]+/g, ' "$&"'), ''],
    ['semicolons', 'gene;Zoë;b;c\nx;12;0,5;1.234\ny;7;3;20', 'semicolons; decimal commas'],
    ['quoted decimal commas', CLEAN.replace('0.5', '"0,5"'), 'decimal commas'],
    ['thousands', CLEAN.replace('1234', '"1,234"'), ''],
    ['thousands with a narrow space', CLEAN.replace('1234', '1\u202f234'), ''],
    ['sep=', `sep=:\n${CLEAN.replaceAll(',', ':')}`, 'separated by ":"'],
    ['aligned columns', CLEAN.replaceAll(',', '   '), 'separated by spaces'],
    ['titles', `Counts, by gene\nYear,2024\n\n${CLEAN}`, 'skipped 2 title rows'],
    ['a padded title', `Counts,,,\n,,,\n${CLEAN}`, 'skipped 1 title row'],
    ['comments', `# a, b, c, d\n${CLEAN.replace('\ny', '\n# checked\ny')}`, '1 comment line'],
    ['a header behind a comment mark', `# From biom\n#${CLEAN}`, 'skipped 1 title row'],
    ['a footnote', `${CLEAN}Source: our lab,,,\n`, 'skipped 1 comment line'],
    ["R's write.table", '"Zoë" "b" "c"\n"x" 12 0.5 1234\n"y" 7 3 20\n', ''],
    ["pandas' empty corner", CLEAN.replace('gene', ''), ''],
    ['names on the right', 'Zoë,b,c,gene\n12,0.5,1234,x\n7,3,20,y', 'row names from column 4'],
    [
      'totals',
      'gene,Zoë,b,c,Total\nx,12,0.5,1234,1246.5\ny,7,3,20,30\nSum,19,3.5,1254,1276.5',
      'dropped the row "Sum"; dropped the column "Total"',
    ],
  ])('%s', async (_, content, note) => {
    expect(await table(content)).toMatchObject({
      ...NAMED,
      description: expect.stringContaining(note),
    });
  });
});

describe('names', () => {
  const rows = [
    [5, 3],
    [1, 8],
  ];
  test.each<[string, string[] | undefined, string[] | undefined]>([
    ['5,3\n1,8', undefined, undefined],
    ['My counts\n5,3\n1,8', undefined, undefined],
    ['# remark\n5 3\n1 8', undefined, undefined],
    ['a,b\n5,3\n1,8', undefined, ['a', 'b']],
    ['x,5,3\ny,1,8', ['x', 'y'], undefined],
    [',0,1\n0,5,3\n1,1,8', ['0', '1'], ['0', '1']],
    ['"a" "b"\n"1" 5 3\n"2" 1 8', ['1', '2'], ['a', 'b']],
    ['land,2019,2020\nx,5,3\nNA,1,8', ['x', 'NA'], ['2019', '2020']],
    ['gene_id,a,b\n7157,5,3\n672,1,8', ['7157', '672'], ['a', 'b']],
    ['id,a,b\n#1,5,3\n="007",1,8', ['#1', '007'], ['a', 'b']],
  ])('%j', async (text, rowNames, columnNames) => {
    expect(await table(text)).toMatchObject({ rows, rowNames, columnNames });
  });

  test('a first row that counts is data when the others do too', async () => {
    expect((await table('1,2,3\n4,5,6')).rows).toEqual([
      [1, 2, 3],
      [4, 5, 6],
    ]);
  });

  test('a single column', async () => {
    expect(await table('dose\n5\n3\n')).toMatchObject({ rows: [[5], [3]], columnNames: ['dose'] });
  });
});

test('missing cells are NaN and are counted', async () => {
  const result = await table('g,a,b,c\nx,NA,2,\ny,#N/A,nan,4\nz,,,\n');
  expect(result.rows).toEqual([
    [NaN, 2, NaN],
    [NaN, NaN, 4],
    [NaN, NaN, NaN],
  ]);
  expect(result.missing).toBe(7);
  expect(result.description).toContain('7 missing cells');
});

describe('an ambiguous file is refused with its line and flag, and the option settles it', () => {
  // prettier-ignore
  test.each<[string | Uint8Array, RegExp, ParseOptions, number[][]]>([
    ['2019,2020\n5,3\n1,8', /line 1: .*years.*--header/, { header: true }, [[5, 3], [1, 8]]],
    ['0,1,2\n5,3,4', /line 1: .*count from 0.*--no-header/, { header: false }, [[0, 1, 2], [5, 3, 4]]],
    ['dose,0,6,24\nx,.5,.25,4', /line 1: .*identifiers.*--header/, { header: true }, [[0.5, 0.25, 4]]],
    ['item,1,2,3\nx,5,3,4', /line 1: .*evenly spaced.*--header/, { header: true }, [[5, 3, 4]]],
    ['gene,6,24\nx,5,3', /line 1: .*"gene".*--header/, { header: true }, [[5, 3]]],
    ['component,101,7\nx,5,3', /line 1: .*"component".*--header/, { header: true }, [[5, 3]]],
    ['1,x,3\n4,5,6', /line 1: .*"x".*--header/, { header: true }, [[4, 5, 6]]],
    [',7,2\n5,3,4', /line 1: .*no first cell/, { header: false }, [[NaN, 7, 2], [5, 3, 4]]],
    ['n,a\n1,5\n2,3\n3,9\n4,0', /line 2: .*--row-names/, { rowNames: true }, [[5], [3], [9], [0]]],
    ['a b\n17 5 3\n4 1 8', /line 2: .*no heading.*--row-names/, { rowNames: true }, [[5, 3], [1, 8]]],
    ['a,b\n4,5\nx,3\n1,1', /line 3: .*"x".*--row-names/, { rowNames: true }, [[5], [3], [1]]],
    ['a;b\n5;1.234', /line 2, column 2: .*1.234 or 1234.*--decimal/, { decimal: ',' }, [[5, 1234]]],
    ['a\tb\n5\t1,234', /line 2, column 2: .*--decimal/, { decimal: '.' }, [[5, 1234]]],
    ['a,b\n5,-', /line 2, column 2: .*--missing-value "-"/, { missingValue: '-' }, [[5, NaN]]],
    ['a,b\nmg,kg\n5,3', /line 2.*--(skip-rows|row-names)/, { skipRows: 1 }, [[5, 3]]],
    ['g,info,a\nx,big,5\ny,,3', /line 2, column 2: .*--skip-text/, { skipTextColumns: true }, [[5], [3]]],
    ['the,total\n5,3\n1,8', /line 1: .*not the sum.*--keep-totals/, { keepTotals: true }, [[5, 3], [1, 8]]],
    ['a,b,c,n\n5,3,1,9\n1,8,2,11\n4,0,0,4', /line 1: .*"n" is the sum/, { keepTotals: false },
      [[5, 3, 1], [1, 8, 2], [4, 0, 0]]],
    [Buffer.from('a,b\n\xe3\xe5\xed,5', 'latin1'), /line 2: .*--encoding/, { encoding: 'windows-1251' }, [[5]]],
  ])('%#: %j', async (content, message, options, rows) => {
    await expect(table(content)).rejects.toThrow(message);
    expect((await table(content, options)).rows).toEqual(rows);
  });
});

test.each([
  ['', 't.csv is empty.'],
  ['a,b\n', 't.csv, line 1: no rows of numbers follow this line.'],
  ['"a\nb",c\n1,2\n3,-4', 't.csv, line 4, column 2: -4 is negative'],
  ['a,b\n1,Inf', 'line 2, column 2: Inf is infinite.'],
  ['a,b\n1,1e39', 'line 2, column 2: 1e39 is too large for float32.'],
  ['g,a,b\nx,1,2\ny,3,4x\nz,5,6', 'line 3, column 3: "4x" is not a number.'],
  ['a,b\n1,5%\n2,7%', 'line 2, column 2: "5%" is not a number'],
  ['a;b\n0,5;0.5', 'line 2, column 2: "0.5" is not a number when the decimal mark is ","'],
  [
    '5,2,3\n4,9,6\n7,8',
    'line 3: this row has 2 cells, but line 1 has 3. The file may be cut short.',
  ],
  ['g,a,b\nx,1,2\ny,3,4\nz', 'line 4: this row has 1 cell'],
  ['a,b,\n1,2,\n3,4,5,\n6,7,', 'line 3: this row has 3 cells, but the header on line 1 has 2.'],
  ['a,b\n1,2\n3,"4', 'line 3: a quoted cell is not closed'],
])('%j is refused', async (text, message) => {
  await expect(table(text)).rejects.toThrow(message);
});

describe('properties', () => {
  const name = fc
    .string({ unit: fc.constantFrom(...'ab ,;\t"\né中1'), maxLength: 6 })
    .map((middle) => `q${middle}z`);

  test('a named table survives any delimiter, decimal mark, quoting and encoding', async () => {
    const style = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t', '|'),
      newline: fc.constantFrom('\n', '\r\n'),
      quotes: fc.boolean(),
      decimal: fc.constantFrom('.', ','),
      corner: fc.constantFrom([''], ['gene'], []),
      encoding: fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
    });
    const names = fc.array(name, { minLength: 14, maxLength: 14 });
    await fc.assert(
      fc.asyncProperty(matrices(entries, 2), names, style, async (rows, pool, how) => {
        const rowNames = pool.slice(0, rows.length);
        const columnNames = pool.slice(-rows[0].length);
        const spell = (value: number) => String(value).replace('.', how.decimal);
        const records = rows.map((row, i) => [rowNames[i], ...row.map(spell)]);
        const text = Papa.unparse([[...how.corner, ...columnNames], ...records], how);
        const result = await table(Buffer.from(`\ufeff${text}`, how.encoding), {
          keepTotals: true,
        });
        expect(result).toMatchObject({ rows, rowNames, columnNames });
      }),
      SEEDED,
    );
  });

  test('bare numbers are read whole or refused with a flag, never in part', async () => {
    const delimiters = fc.constantFrom(',', ';', '\t', ' ');
    await fc.assert(
      fc.asyncProperty(matrices(entries), delimiters, async (rows, delimiter) => {
        const text = rows.map((row) => row.join(delimiter)).join('\n');
        const result = await table(text).catch((error) => {
          expect(error.message).toMatch(/line \d+.* --/);
          return table(text, { header: false, rowNames: false, decimal: '.' });
        });
        expect(result.rows).toEqual(rows);
      }),
      SEEDED,
    );
  });

  test('any text gives a sound matrix or an error that names the file', async () => {
    const unit = fc.constantFrom(...'0159,,,;\t \n\n\n".-#a', 'NA', 'id', 'Total', '2020');
    await fc.assert(
      fc.asyncProperty(fc.string({ unit, maxLength: 30, size: 'max' }), async (text) => {
        const result = await table(text).catch((error: Error) => error.message);
        if (typeof result === 'string') return expect(result).toMatch(/^t\.csv/);
        const [rows, columns] = result.matrix.shape;
        expect(result.matrix.values).toHaveLength(rows * columns);
        expect(result.rowNames?.length ?? rows).toBe(rows);
        expect(result.columnNames?.length ?? columns).toBe(columns);
      }),
      { ...SEEDED, numRuns: 5000 },
    );
  });
});

test.each([
  [',gene,a,b\n0,TP53,1,2\n1,MYC,3,4\n', ['TP53', 'MYC']],
  ['"",gene,a,b\n"2",TP53,1,2\n"7",MYC,3,4\n', ['TP53', 'MYC']],
  [',gene,a,b\n0.0,TP53,1,2\n1.0,MYC,3,4\n', ['TP53', 'MYC']],
  [',kind,a,b\n0,tumour,1,2\n1,tumour,3,4\n', ['0', '1']],
  [',symbol,a,b\n7157,TP53,1,2\n4609,MYC,3,4\n', ['7157', '4609']],
])('row numbers give way to a column that names the rows: %j', async (text, rowNames) => {
  const rows = [
    [1, 2],
    [3, 4],
  ];
  expect(await table(text)).toMatchObject({ rowNames, rows });
});
