import { readTableOrPictures } from '../../../src/apps/studio/data/pixel-table.js';
import { ranksBetween } from '../../../src/apps/studio/page/ranks.js';
import { sortFiles } from '../../../src/apps/studio/data/sort-files.js';
import { explain } from '../../../src/apps/studio/page/reading-fields.js';

test('sorts files by what most of them are', async () => {
  const sort = (files) =>
    sortFiles(Object.entries(files).map(([name, it]: any) => new File([it], name)));
  expect(
    await sort({ '10.png': '', '9.png': '', 'a.txt': 'Hello', '.DS_Store': '' }),
  ).toMatchObject({
    kind: 'pictures',
    files: [{ name: '9.png' }, { name: '10.png' }],
    note: 'left out 1 other file: a.txt',
  });
  const licensed = await sort({ 'COPYING.txt': 'Free to use', 'data.txt': 'id\ta\nx\t1\ny\t2' });
  expect(licensed).toMatchObject({ kind: 'table', files: [{ name: 'data.txt' }] });
  await expect(sort({})).rejects.toThrow('no files');
});

test('puts the readers’ advice in the words of the form', () => {
  const message = ['Use ', { missingValue: '"-)' }, ', or ', { skipRows: undefined }, '.'];
  expect(explain(message)).toEqual({
    text: 'Use “Missing cells are written: "-)”, or “Lines above the table”.',
    remedies: [{ label: 'Missing cells are written: "-)', settings: { missingValue: '"-)' } }],
    needsForm: true,
  });
});

test.each([
  ['label,pixel0,pixel1,pixel2,pixel3', '7,1,2,3,4', '7,5,6,7,9'],
  ['1x1,1x2,2x1,2x2,label', '1,2,3,4,7', '5,6,7,9,7'],
])('a table of %s is pictures, without its label', async (...lines) => {
  const read = await readTableOrPictures([new File([lines.join('\n')], 'digits.csv')], {});
  expect(read).toMatchObject({ frame: { width: 2, height: 2 }, labels: ['label 7', 'label 7'] });
  expect([...read.matrix.values]).toEqual([1, 5, 2, 6, 3, 7, 4, 9]);
});

test('beside other columns, a label of numbers is still the user’s to settle', async () => {
  const files = [new File(['label,a,b\n7,1,2\n7,3,5'], 'a.csv')];
  await expect(readTableOrPictures(files, {})).rejects.toThrow('row names or data');
});

test('compares every rank of a short range, and eight of a long one', () => {
  expect([ranksBetween(3, 3), ranksBetween(2, 5)]).toEqual([[3], [2, 3, 4, 5]]);
  expect(ranksBetween(1, 100)).toEqual([1, 2, 4, 8, 15, 28, 53, 100]);
});
