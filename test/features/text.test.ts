import { countWords, wordsOf } from '../../src/features/index.js';
import { readTexts } from '../../src/features/text/read-texts.js';
import { source } from './support.js';

test.each([
  [
    'Don’t sell Zoe\u0308’s 2 CAFÉS, a mp3; Привет! 今天天气',
    'sell zoë cafés mp3 привет 今天 天气',
  ],
  ['hy\u00adphen zero\u200bwidth ﬁne İstanbul', 'hyphen zero width fine istanbul'],
  ['हिन्दी भाषा', 'हिन्दी भाषा'],
  ['\u200fمی\u200cخواهم کتاب', 'میخواهم کتاب'],
  ['물 한국어', '물 한국어'],
  ['ฉันดื่มน้ำ', 'ฉัน ดื่ม น้ำ'],
  ["L'eau d’été qu'il aime jusqu'à l'hôtel", 'eau été il aime hôtel'],
  ["un'amica dell'arte, all'una", 'amica arte una'],
  ["o'clock, all's well, O'Neill's", "o'clock all well o'neill"],
  ["21st 2FA 23andMe, in 1990 or the 90's, 2020年", '21st 2fa 23andme in or the 年'],
  ['Widget™ Widget® Acme℠ №5 widget', 'widget widget acme widget'],
  ['コーヒーと牛乳', 'コーヒー と 牛乳'],
])('splits %s into words', (text, words) => {
  expect(wordsOf(text)).toEqual(words.split(' '));
});

const DOCUMENTS = ['The cat, the cat and a dog', 'The dog and a fish', 'A dog, a cat', 'Nothing'];

test('learns a vocabulary, and counts new documents by it', () => {
  const { matrix, recipe, featureNames, description } = countWords(DOCUMENTS);
  expect(featureNames).toEqual(['dog', 'cat']);
  expect([[...matrix.pointers], [...matrix.values]]).toEqual([
    [0, 2, 3, 5, 5],
    [1, 2, 1, 1, 1],
  ]);
  expect(description).toBe('4 documents, 2 distinct words (none of them in 1 document)');
  const next = countWords(['CAT cat cat fish'], JSON.parse(JSON.stringify(recipe))).matrix;
  expect([next.shape, [...next.indices], [...next.values]]).toEqual([[2, 1], [1], [3]]);
  const common = countWords(DOCUMENTS, { keepCommonWords: true, maxWords: 3 });
  expect(common.featureNames).toEqual(['dog', 'the', 'cat']);
});

test('a recipe counts by the rules that it was made with', () => {
  const words = ["l'eau", 'eau', 'st', '21st', 'widgettm', 'widget'];
  const counted = (recipe) => {
    const { matrix } = countWords(["l'eau 21st Widget™"], { kind: 'text', words, ...recipe });
    return Array.from(matrix.indices, (row) => words[row]);
  };
  expect(counted({})).toEqual(["l'eau", 'st', 'widgettm']);
  expect(counted({ edition: 2 })).toEqual(['eau', '21st', 'widget']);
  expect(() => counted({ edition: 3 })).toThrow('The recipe cannot be used: edition');
});

test('names bad documents', () => {
  expect(() => countWords('a text' as any)).toThrow('must be a list of strings');
  expect(() => countWords(['a', null])).toThrow('Document 1 must be a string; got null');
  expect(() => countWords(['one text'])).toThrow('too little text');
});

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
])('counts the words of a file in %s', async (_, encode) => {
  const files = [source('a.txt', encode('The café, the café.\nTea in the café\n\nTea alone'))];
  const { recipe, sampleNames, matrix } = await readTexts(files, 'a.txt', {});
  expect(recipe).toEqual({ kind: 'text', words: ['café', 'tea'], edition: 2, split: 'line' });
  expect(sampleNames).toEqual(['a.txt, line 1', 'a.txt, line 2', 'a.txt, line 4']);
  expect([...matrix.values]).toEqual([2, 1, 1, 1]);
});

test('a stray file is named and left out, but many stop the reading', async () => {
  const files = Array.from({ length: 10 }, (_, k) => source(`${k}.txt`, DOCUMENTS[k % 3]));
  const stray = source('stray.txt', Uint8Array.of(1, 0, 0, 1));
  const { description } = await readTexts([...files, stray], 'all', {});
  expect(description).toMatch(/^10 documents.*could not read stray.txt$/);
  await expect(readTexts([...files, stray, stray], 'all', {})).rejects.toThrow('stray.txt');
});
