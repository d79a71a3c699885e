import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readRaw } from '../../../src/apps/cli/raw/read-raw.js';
import { decodeWav, encodePng, encodeWav, recipeOf } from '../../../src/features/index.js';
import { largestGap, tone } from '../../features/support.js';
import { workspace } from './support.js';

const { path, write, json, table } = workspace();
const read = (name: string, flags = {}, model?) => readRaw(path(name), flags, model);

function duet(sampleRate: number) {
  const low = tone(500, sampleRate, sampleRate).fill(0, 0.6 * sampleRate);
  const high = tone(2000, sampleRate, sampleRate).fill(0, 0, 0.4 * sampleRate);
  return { sampleRate, channels: [low.map((x, k) => x + high[k])] };
}

const TEXTS = ['The cat has whiskers; a cat purrs', 'A train at the station, a late train'];

beforeAll(async () => {
  jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  writeFileSync(path('duet.wav'), encodeWav(duet(8000)));
  writeFileSync(path('fast.wav'), encodeWav(duet(11025)));
  for (const name of ['texts/cats', 'texts/trains', 'texts/.git', 'texts/old', 'pictures']) {
    mkdirSync(path(name), { recursive: true });
  }
  for (let k = 0; k < 8; k++) {
    write(`texts/${k % 2 ? 'trains' : 'cats'}/${k}.txt`, TEXTS[k % 2]);
    const picture = { width: 2, height: 1, data: [10 * k, 5] };
    writeFileSync(path(`pictures/${k}.png`), await encodePng(picture));
  }
  for (const name of ['texts/.git/a', 'texts/old/H.csv', 'texts/old/report.html'])
    write(name, 'cat');
  write('pictures/README', 'These are pictures');
  write('new.txt', 'My cat, and other cat matters');
  write('reviews.csv', [['id', 'review'], ...[0, 1, 2, 3].map((k) => [`r${k}`, TEXTS[k % 2]])]);
  write('counts.txt', 'word,a\ncat,1\ntrain,2\n');
});

test('fit and transform write parts of a sound that sum to it', async () => {
  mkdirSync(path('song'));
  write('song/part-3.wav', 'of an earlier fit');
  const gap = (folder: string, name: string) => {
    const [whole, a, b] = [name, `${folder}/part-1.wav`, `${folder}/part-2.wav`].map(
      (it) => decodeWav(readFileSync(path(it))).channels[0],
    );
    return largestGap(
      whole,
      a.map((x, k) => x + b[k]),
    );
  };
  const { input } = await json('fit duet.wav -r 2 -o song --force --frame-size 256');
  expect(input).toMatchObject({ format: 'sound', features: 129 });
  expect(gap('song', 'duet.wav')).toBeLessThan(1e-6);
  expect(existsSync(path('song/part-3.wav'))).toBe(false);
  await json('transform fast.wav -m song -o cover');
  expect(gap('cover', 'fast.wav')).toBeLessThan(1e-6);
});

test('a model of a text column finds its topics in a folder', async () => {
  await json('fit reviews.csv --text-column review -r 2 -o topics');
  expect(recipeOf(readFileSync(path('topics/model.nmf')))).toMatchObject({ column: 'review' });
  await json('transform texts -m topics -o placed');
  const [fitted, placed] = [table('topics/H.csv'), table('placed/H.csv')];
  expect(fitted.header.slice(1)).toEqual(['r0', 'r1', 'r2', 'r3']);
  expect([placed.header[1], placed.header[8]]).toEqual(['cats/0.txt', 'trains/7.txt']);
  for (const r of [0, 1]) {
    expect(placed.values[r][0]).toBeCloseTo(fitted.values[r][0], 2);
    expect(placed.values[r][7]).toBeCloseTo(fitted.values[r][1], 2);
  }
});

test('a folder of texts is read without hidden files and earlier results', async () => {
  const { recipe, columnAnnotations } = await read('texts');
  expect(columnAnnotations.folder.join()).toBe('cats,cats,cats,cats,trains,trains,trains,trains');
  const { matrix, rowNames } = await read('new.txt', {}, { recipe });
  expect([rowNames[matrix['indices'][0]], ...matrix.values]).toEqual(['cat', 2]);
  // Counts are still counts to a model of text, and a lone file is text only on request.
  expect(await read('counts.txt', {}, { recipe })).toBeUndefined();
  expect(await read('new.txt')).toBeUndefined();
  await expect(read('new.txt', { split: 'line' })).rejects.toThrow('too little text');
  await expect(
    read('counts.txt', { split: 'line' }, { recipe: { kind: 'text', words: ['x'] } }),
  ).rejects.toThrow("none of the model's words");
});

test('a folder of pictures gives a recipe, by which one picture is one sample', async () => {
  const { recipe, description } = await read('pictures', { invert: true });
  expect(description).toBe('8 pictures at 2×1, in grey; left out 1 other file: README');
  expect([...(await read('pictures/3.png', {}, { recipe })).matrix.values]).toEqual([225, 250]);
});

test.each([
  ['duet.wav', { transpose: true }, undefined, /--transpose is for a matrix, but .* a sound/],
  ['counts.txt', { invert: true }, undefined, /--invert is for pictures, but .* a matrix/],
  ['duet.wav', {}, {}, /the model was fitted to a matrix, and has no recipe/],
  ['pictures', {}, { recipe: { kind: 'sound' } }, /read as pictures, but .* fitted to a sound/],
  ['reviews.csv', { textColumn: 'body' }, undefined, /body.*review/],
])('refuses %s with %j and the model %j', async (name, flags, model, message) => {
  await expect(read(name, flags, model)).rejects.toThrow(message);
});

test('under Itakura–Saito, digital silence is left out, and stays silent in the parts', async () => {
  const sound = duet(8000);
  sound.channels[0].fill(0, 0, 2000);
  writeFileSync(path('late.wav'), encodeWav(sound));
  const fitted = await json('fit late.wav --rank 2 --loss itakura-saito --restarts 1 --out late');
  const applied = await json('transform late.wav --model late/model.nmf --out late-again');
  for (const { stderr } of [fitted, applied]) expect(stderr).toContain('digital silence');
  const [a, b] = [1, 2].map((k) => decodeWav(readFileSync(path(`late/part-${k}.wav`))).channels[0]);
  expect(
    largestGap(
      a.map((x, k) => x + b[k]),
      sound.channels[0],
    ),
  ).toBeLessThan(1e-3);
  expect(largestGap(a.subarray(0, 1000), new Float32Array(1000))).toBe(0);
});
