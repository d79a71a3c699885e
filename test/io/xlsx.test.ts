import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { A, file, fixture, read, refusalOf } from './support.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const COUNTS = { variable: 'counts' };

function edited(edits: Record<string, (xml: string) => string>) {
  const members = unzipSync(fixture('book.xlsx').bytes);
  for (const [path, edit] of Object.entries(edits)) {
    const xml = strFromU8(members[path]);
    expect(edit(xml)).not.toBe(xml);
    members[path] = strToU8(edit(xml));
  }
  return file('b.xlsx', zipSync(members));
}
const withRows = (rows: string) =>
  edited({ [SHEET]: (xml) => xml.replace('</sheetData>', `${rows}$&`) });

test.each([
  `<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`,
  `<row r='1048576'><c t="n" r = 'XFD1048576' ><v>1</v></c></row>`,
  `<row r="1000000"><c r="BL1000000"><v>1</v></c></row>`,
  `<x:row r="1000000"><x:c><x:v>1</x:v></x:c></x:row>`,
])('a stray cell far away is refused before the sheet is filled in: %s', async (rows) => {
  const book = withRows(rows);
  expect((await refusalOf(book, COUNTS)).message).toMatch(
    /^b.xlsx \(sheet "counts"\) reaches across/,
  );
  expect((await refusalOf(book)).remedies).toContainEqual({ variable: 'long' });
});

test('an address that only a parser would see through is refused', async () => {
  const book = withRows('<row r="9"><c r="&#88;FD9"><v>1</v></c></row>');
  await expect(read(book, COUNTS)).rejects.toThrow('faulty address');
});

test.each([
  '<row r="1048576" s="1"/>',
  '<row r="999999999"></row>',
  '<row r="1048576"><c r="XFD1048576" s="0"/></row>',
])('formatting far away is no cell: %s', async (rows) => {
  expect((await read(withRows(rows), COUNTS)).rows).toEqual(A);
});

test('cells and rows need no address', async () => {
  const book = edited({ [SHEET]: (xml) => xml.replace(/ r="[A-Z]*\d+"/g, '') });
  expect((await read(book, COUNTS)).rows).toEqual(A);
});

test('a sheet that is a chart is passed over', async () => {
  const book = edited({
    'xl/_rels/workbook.xml.rels': (xml) =>
      xml.replace(/<Relationship [^>]*sheet2[^>]*>/, (tag) =>
        tag.replace('/worksheet"', '/chartsheet"'),
      ),
  });
  expect((await refusalOf(book)).remedies).toEqual([COUNTS, { variable: 'reviews' }]);
  expect((await read(book, COUNTS)).rows).toEqual(A);
});

test.each(['<f>1+1</f><v></v>', '<f>1+1</f><v/>', '<f t="shared" si="0"/>'])(
  'formulas with no saved value are counted, and are not missing cells: %s',
  async (formula) => {
    const edit = (xml) => xml.replace(/(<c r="H[45]"[^>]*>)<v>\d+<\/v>/g, `$1${formula}`);
    const book = edited({ [SHEET]: edit });
    await expect(read(book, COUNTS)).rejects.toThrow(
      'has 2 formulas with no saved value, from H4 on',
    );
    const { rows } = await read(book, { ...COUNTS, dropColumns: ['c6'] });
    expect(rows).toEqual(A.map((row) => row.slice(0, 5)));
  },
);

test('a formula with a saved value is that value', async () => {
  const book = edited({ [SHEET]: (xml) => xml.replace('<v>100</v>', '<f>10*10</f>$&') });
  expect((await read(book, COUNTS)).rows).toEqual(A);
});
