import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { decodeWav, spectrogram } from '../../src/features/index.js';
import { workspace } from '../apps/cli/support.js';
import { column } from './support.js';

const { start, path } = workspace();

async function run(name: string): Promise<string> {
  const script = join(__dirname, '../../docs/examples', name);
  const { code, stdout, stderr } = await start(process.execPath, [script]).done;
  if (code !== 0) throw new Error(stderr);
  return stdout;
}

test('separate-sound.mjs gives each voice a file', async () => {
  await run('separate-sound.mjs');
  const pitches = [1, 2].map((part) => {
    const sound = decodeWav(readFileSync(path(`out/part-${part}.wav`)));
    const { matrix, featureNames } = spectrogram(sound);
    const spectrum = column(matrix, 5);
    return featureNames[spectrum.indexOf(Math.max(...spectrum))];
  });
  expect(pitches.sort()).toEqual(['218.8 Hz', '656.3 Hz']);
});

test('find-topics.mjs lists topics, and shares the new sentence among them', async () => {
  const lines = (await run('find-topics.mjs')).trim().split('\n');
  expect(lines).toEqual(Array(6).fill(expect.stringMatching(/^[01]\.\d\d( \S+){6}$/)));
  expect(lines.reduce((total, line) => total + parseFloat(line), 0)).toBeCloseTo(1, 1);
});

test('picture-parts.mjs draws strokes, not whole digits', async () => {
  await run('picture-parts.mjs');
  for (let r = 1; r <= 12; r++) {
    const { width, data } = PNG.sync.read(readFileSync(path(`out/stroke-${r}.png`)));
    const lit = data.filter((value, at) => at % 4 === 0 && value > 127).length;
    expect([width, lit > 0, lit < 100]).toEqual([28, true, true]);
  }
});
