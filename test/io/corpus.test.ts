import { file, read } from './support.js';

const rows = [
  [1, 4, 0],
  [0, 1, 0],
  [0, 2, 5],
  [2, 0, 0],
];
const DOCWORD = '3\n4\n6\n1 1 1\n1 4 2\n2 1 4\n2 2 1\n2 3 2\n3 3 5\n';
const LDA_C = '2 0:1 3:2\n3 0:4 1:1 2:2\n1 2:5\n';
const SVMLIGHT = '# made up\n+1 qid:3 1:1 4:2 # first\n-1 1:4 2:1 3:2e0\n1,2 3:5';

test.each([
  ['docword', DOCWORD],
  ['docword', Buffer.from(`\ufeff${DOCWORD.replaceAll('\n', '  \r\n')}`, 'utf16le')],
  ['lda-c', LDA_C],
  ['svmlight', SVMLIGHT],
  ['svmlight', '7 0:1 3:2\n7 0:4 1:1 2:2\n7 2:5\n'],
])('%#: %s is known by its contents, and gives words × documents', async (format, content) => {
  expect(await read(file('corpus.txt', content))).toMatchObject({ format, rows });
});

test('svmlight labels annotate the documents', async () => {
  const { columnAnnotations } = await read(file('c', SVMLIGHT));
  expect(columnAnnotations).toEqual({ label: ['+1', '-1', '1,2'] });
});

test('a vocabulary may go on past the last word in use', async () => {
  const result = await read(file('c', LDA_C), { rowNamesFile: file('v', 'a\nb\nc\nd\ne\n') });
  expect(result.rows).toEqual([...rows, [0, 0, 0]]);
});

test('a header of clock times is no list of pairs', async () => {
  expect((await read(file('t', '0:00 6:00\n5 3\n1 8\n'))).columnNames).toEqual(['0:00', '6:00']);
});

test('a miscounted docword file is read only if it reaches its last document', async () => {
  const { description } = await read(file('c', DOCWORD.replace('6', '7')));
  expect(description).toContain('6 of the 7 entries');
  for (let end = 11; end < DOCWORD.length - 1; end++) {
    await expect(read(file('c', DOCWORD.slice(0, end)))).rejects.toThrow('cut short');
  }
});

test.each([
  ['c', DOCWORD.replace('3 3 5', '3 5 5'), 'line 9: there is no word 5'],
  ['c', `${DOCWORD}3 4 1\n`, 'line 10: there are more entries'],
  ['c.ldac', LDA_C.slice(0, 15), 'line 2: an LDA-C line begins with its number of pairs'],
  ['c', SVMLIGHT.replace('3:5', '3:-5'), 'line 4: -5 is negative'],
  ['c', SVMLIGHT.replace('3:5', '3:'), 'line 4: expected index:value, not "3:"'],
  ['c', '1 99999999999:1\n', 'the limit is'],
])('%#: is refused with the cause', async (name, text, message) => {
  await expect(read(file(name, text))).rejects.toThrow(message);
});
