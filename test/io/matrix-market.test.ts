import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { entries, file, matrices, read, SEEDED } from './support.js';

const market = (text: string) => read(file('m.mtx', `%%MatrixMarket ${text}`));
const GENERAL = 'matrix coordinate real general\n';

// prettier-ignore
test.each([
  ['matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2', [[0, 1], [1, 1]]],
  ['matrix coordinate real hermitian\n2 2 1\n1 2 .5', [[0, 0.5], [0.5, 0]]],
  ['matrix array integer symmetric\n2 2\n1\n2\n3', [[1, 2], [2, 3]]],
  ['matrix array real skew-symmetric\n2 2\n0', [[0, 0], [0, 0]]],
  ['vector coordinate real general\n2 1\n2 7', [[0], [7]]],
  [' MATRIX  Coordinate Real General\r\n\r\n% é\r\n 1 2 2\r\n1\t1 2.5D1\r\n\r\n1 2 +12.\r\n', [[25, 12]]],
  [`${GENERAL}1 2 3\n1 1 2\n1 1 3\n1 2 nan`, [[5, NaN]]],
])('reads %j', async (text, rows) => {
  expect((await market(text)).rows).toEqual(rows);
});

test.each([
  ['matrix coordinate complex general\n1 1 1\n1 1 1 0', 'm.mtx, line 1: the file holds complex'],
  [`${GENERAL}2 2 1\n2 1 -3`, 'm.mtx, line 3: at row 2, column 1, -3 is negative'],
  [`${GENERAL}2 2 1\n2 1 inf`, 'line 3: at row 2, column 1, Infinity is infinite.'],
  [
    'matrix coordinate real skew-symmetric\n2 2 1\n2 1 3',
    'line 3: at row 1, column 2 of this skew',
  ],
  ['matrix coordinate real symmetric\n2 2 2\n2 1 3\n1 2 3', 'line 4: a symmetric file lists one'],
  ['matrix coordinate real symmetric\n2 3 0', 'must be square, not 2×3'],
  [`${GENERAL}2 2 1\n0 1 3`, 'line 3: there is no row 0; rows run from 1 to 2.'],
  [`${GENERAL}2 2 1\n1 1 1,5`, 'line 3: the value should be a number, not "1,5".'],
  [`${GENERAL}2 2 1\n1 1 1 0`, 'line 3: unexpected "0"'],
  [`${GENERAL}2 2 1\n1 1 1\n2 2 1`, 'line 4: there are more entries than the 1 announced.'],
  [`${GENERAL}2 2 2\n1 1 1\n`, 'after 1 of 2 entries'],
  [`${GENERAL}2 2 2\n1 1 1\n2 2`, 'line 4: the value is missing; the file is cut short.'],
  [`${GENERAL}99999999999 2 1\n1 1 1`, '99,999,999,999 rows; the limit is'],
  [`${GENERAL}9 9 100000000\n1 1 1`, 'announces 100,000,000 entries, but only 6 bytes follow'],
  ['matrix array real general\n1000000 1000000\n1', 'dense entries; the limit is'],
  [`${GENERAL}1 1 1\n1 1 пять`, 'line 3: the value should be a number, not "пять"'],
  [`${GENERAL}1 1 1\n1 1 \ufeff5`, 'line 3: the value should be a number'],
])('refuses %j', async (text, message) => {
  await expect(market(text)).rejects.toThrow(message);
});

test('a .mtx file without its banner is not taken for a table', async () => {
  await expect(read(file('m.mtx', '2 2 1\n1 1 5\n'))).rejects.toThrow('must begin with');
});

test('any matrix survives, as coordinates in any order or as an array', async () => {
  const spellings = fc.constantFrom<(value: number) => string>(String, (v) => v.toExponential(8));
  await fc.assert(
    fc.asyncProperty(matrices(entries), spellings, fc.gen(), async (rows, spell, draw) => {
      const size = `${rows.length} ${rows[0].length}`;
      const lines = rows.flatMap((row, i) => row.map((v, j) => `${i + 1} ${j + 1} ${spell(v)}`));
      const shuffled = draw(fc.shuffledSubarray, lines, { minLength: lines.length });
      const text = `%%MatrixMarket ${GENERAL}${size} ${lines.length}\n${shuffled.join('\n')}`;
      expect((await read(file('m.gz', gzipSync(text)))).rows).toEqual(rows);
      const values = rows[0].flatMap((_, j) => rows.map((row) => spell(row[j]))).join('\n');
      expect((await market(`matrix array real general\n${size}\n${values}`)).rows).toEqual(rows);
    }),
    SEEDED,
  );
});

test('decimals round as Number rounds them', async () => {
  await fc.assert(
    fc.asyncProperty(fc.stringMatching(/^\d{1,12}\.\d{0,12}$/), async (text) => {
      const { rows } = await market(`${GENERAL}1 1 1\n1 1 ${text}`);
      expect(rows).toEqual([[Math.fround(Number(text))]]);
    }),
    SEEDED,
  );
});
