import { asFlags } from '../../src/io/advice.js';
import { readTextColumn } from '../../src/io/index.js';
import { file, follow, read, refusalOf } from './support.js';

const table = (text: string) => file('t.txt', text);
const WIDE = [
  [8, 0],
  [5, 21],
  [1, 4],
  [9, 2],
];
/** WIDE, with these cells in front of each row. */
const wide = (header: string, ...fronts: string[]) =>
  [`${header},a,b`, ...WIDE.map((row, k) => `${fronts[k]},${row}`)].join('\n');
const LONG = [
  [3, 5, 0],
  [1, 0, 7],
  [0, 2, 4],
];
const ENTRIES = [
  [0, 0, 3],
  [1, 0, 1],
  [0, 1, 5],
  [2, 1, 2],
  [1, 2, 7],
  [2, 2, 4],
];
/** LONG, with a line for each entry. */
const long = (header: string, line: (feature, sample, value, k) => string) =>
  [header, ...ENTRIES.map(([i, j, value], k) => line(i + 11, j + 1, value, k))].join('\n');

// prettier-ignore
test.each<[string, RegExp, number[][]]>([
  [wide('gene,Length', 'w,902', 'x,70', 'y,1702', 'z,251'), /"Length"/, WIDE],
  [wide('Symbol,Entrez_Gene_Id', 'w,7157', 'x,0', 'x,0', 'z,60'), /"Entrez_Gene_Id"/, WIDE],
  [wide('gene,ref', 'w,7157', 'x,4609', 'y,600', 'z,7503'), /"ref" looks like an identifier/, WIDE],
  [wide('peak,chr,start,end', 'w,1,5,9', 'x,2,7,8', 'y,X,1,3', 'z,Y,2,6'), /"chr", "start", "end"/, WIDE],
  [wide('gene,strand,Length', 'w,+;+,9', 'x,+,7', 'y,-;-,3', 'z,+,2'), /"Length"/, WIDE],
  [wide('gene,arm', 'w,1', 'x,2', 'y,X', 'z,Y'), /other text/, WIDE],
  [wide('gene,day', 'w,2020-01-02', 'x,2020-01-03', 'y,2020-01-04', 'z,2021-01-01'), /"day"/, WIDE],
  ['gene,a,b,note\nx,1,2,ok\ny,3,5,odd', /skip-text-columns/, [[1, 2], [3, 5]]],
  ['gene,a,b\nunit,mg,kg\nx,1,2\ny,3,5', /skip-rows 1/, [[1, 2], [3, 5]]],
  ['gene,a,b\nx,1,ND\ny,3,5', /missing-value "ND"/, [[1, NaN], [3, 5]]],
  ['gene,a,b\nx,1,#DIV/0!\ny,3,5', /missing-value/, [[1, NaN], [3, 5]]],
  [long('gene,cell,count', (i, j, v) => `g${i},c${j},${v}`), /long format/, LONG],
  [long('user,item,count', (i, j, v) => `u${j},${i},${v}`), /long format/, LONG],
  [long('Plays\n\nuserID\tartistID\tweight', (i, j, v) => `${j}\t${i}\t${v}`), /long format/, LONG],
  [long('userId,movieId,rating,timestamp', (i, j, v, k) => `${j},${i},${v},${1e9 + k}`), /long format/, LONG],
  [long(',n,shop,word', (i, j, v, k) => `${k},${v},s${j},w${i}`), /long format/, LONG],
  [long('"Var1" "Var2" "Freq"', (i, j, v, k) => `"${k + 1}" "s${j}" "f${i}" ${v}`), /long format/, LONG],
  [long('# row col value', (i, j, v) => `${i} ${j} ${v}`), /long format/, LONG],
  [long('', (i, j, v) => `${j} ${i} ${v}`), /long format/, LONG],
  [long('', (i, j, v) => `u${j}\ts${i}\t${v}`), /long format/, LONG],
  [long('', (i, j, v, k) => `${9 - j}\t${i}\t${v}\t${1e9 - k}`), /long format/, LONG],
  ['order,product\n1,tea\n1,jam\n2,tea\n2,tea', /long format/, [[1, 2], [1, 0]]],
])('%#: the first advice leads to the right matrix', async (text, question, rows) => {
  expect((await refusalOf(table(text))).message).toMatch(question);
  expect((await follow(table(text))).rows).toEqual(rows);
});

test('the second answer to a question reads the table as it stands', async () => {
  const input = table('part,length,mass\nx,4,2\ny,7,1');
  const { remedies } = await refusalOf(input);
  expect(remedies).toEqual([{ dropColumns: ['length'] }, { plainTable: true }]);
  expect((await read(input, remedies[1])).rows).toEqual([
    [4, 2],
    [7, 1],
  ]);
});

test('text columns that are needed to tell rows apart are offered as names', async () => {
  const input = table('a,b,c,context,type\n1,2,0,ACA,C>A\n3,5,9,ACA,C>G');
  const { remedies } = await refusalOf(input);
  expect((await read(input, remedies[1])).rowNames).toEqual(['A[C>A]A', 'A[C>G]A']);
});

test.each(['4x', 'about 3', '１２', 'not measured at all'])(
  '%s is not offered as missing',
  async (cell) => {
    expect((await refusalOf(table(`g,a,b\nx,1,2\ny,3,${cell}`))).remedies).toEqual([]);
  },
);

test('matrices of counts are seldom taken for long tables', async () => {
  let seed = 1;
  const random = (below: number) => (seed = (seed * 48271) % 2147483647) % below;
  const errors = [];
  for (let k = 0; k < 600; k++) {
    const [length, width, most] = [[5, 12, 96, 400][k % 4], 3 + random(2), [4, 30, 900][k % 3]];
    const row = () => Array.from({ length: width }, () => random(most) + (k % 5 ? 1 : 0));
    await read(table(Array.from({ length }, row).join('\n'))).catch((it) =>
      errors.push(it.message),
    );
  }
  expect(errors.filter((message) => message.includes('long format')).length).toBeLessThan(6);
});

describe('a long table', () => {
  const columns = { featureColumn: 'gene', sampleColumn: 'cell', valueColumn: 'n' };
  const text = 'cell;gene;n\nc;é;1,5\nd;b;NA\nc;e\u0301;2\nd;é;0\nTotal;;3,5\n';

  test('sums repeated pairs, keeps missing ones, and drops a total', async () => {
    expect(await read(table(text), columns)).toMatchObject({
      rows: [
        [3.5, 0],
        [0, NaN],
      ],
      rowNames: ['é', 'b'],
      columnNames: ['c', 'd'],
      description: expect.stringMatching(/sparse.*total on line 6.*summed 1 repeated pair/),
    });
  });

  test('asks for a column of values that was overlooked', async () => {
    const { taken } = await follow(table(text), { ...columns, valueColumn: undefined });
    expect(taken).toEqual(columns);
  });

  test.each([
    ['gene,cell,n\na,b,1\na,c,-2', {}, 'line 3, column 3: -2 is negative'],
    ['gene,cell,n\na,b,1\na,,2', {}, 'line 3, column 2: the sample has no name'],
    ['gene,cell,n\na,b,1\na,c,1\na,d', {}, 'line 4: this row has 2 cells'],
    [text, { sampleColumn: undefined }, 'give both'],
    [text, { sampleColumn: 'gene' }, 'a column each'],
    [text, { dropColumns: ['n'] }, 'leave out --drop-columns'],
  ])('%#: is refused with the cause', async (content, more, message) => {
    await expect(read(table(content), { ...columns, ...more })).rejects.toThrow(message);
  });
});

describe('a table of documents', () => {
  const texts = ['light, and lasts 2', 'broke in a week, at 3', 'fine for the price'];
  const rows = (line) => texts.map(line).join('\n');

  test.each<[string, object]>([
    [`id,review\n${rows((it, k) => `${k},"${it}"`)}`, { names: ['0', '1', '2'], annotations: {} }],
    [`stars\ttext\n${rows((it) => `5\t${it}`)}`, { annotations: { stars: ['5', '5', '5'] } }],
    [`label,said\n${rows((it, k) => `k${k},"${it}"`)}`, { names: undefined }],
    [rows((it) => `spam\t${it}`), {}],
  ])('%#: is offered as one document a row', async (text, more) => {
    const { message, remedies } = await refusalOf(table(text));
    expect(message).toMatch('--text-column');
    const column = remedies[0].textColumn as string;
    expect(await readTextColumn(table(text), column)).toMatchObject({ texts, ...more });
  });

  test('may have one column, with commas that are not quoted', async () => {
    expect((await readTextColumn(table(`text\n${rows(String)}`), 'text')).texts).toEqual(texts);
  });
});

test('flags are spelled so that a shell passes them on', () => {
  expect(
    asFlags({ header: false, skipRows: 2, dropColumns: ['a b', 'c'], missingValue: "$it's" }),
  ).toBe(`--no-header --skip-rows 2 --drop-columns "a b,c" --missing-value '$it'\\''s'`);
});
