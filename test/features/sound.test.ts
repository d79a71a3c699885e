import { resynthesize, separate, softMask, spectrogram } from '../../src/features/index.js';
import { factorize } from '../../src/index.js';
import { column, largestGap, noise, tone } from './support.js';

const RECIPE = { kind: 'sound', sampleRate: 8000, frameSize: 512 } as const;

test('a tone is at its frequency, with the height that a Hann window gives', () => {
  const sound = { sampleRate: 8000, channels: [tone(1000, 8000, 4000)] };
  const { matrix, recipe, featureNames, sampleNames } = spectrogram(sound);
  expect(recipe).toEqual(RECIPE);
  expect([featureNames[64], sampleNames[1], sampleNames[11]]).toEqual([
    '1000.0 Hz',
    '0.000 s',
    '0.160 s',
  ]);
  const expected = new Float32Array(257);
  expected.set([25.6, 51.2, 25.6], 63);
  expect(largestGap(column(matrix, 11), expected)).toBeLessThan(1e-4);
});

test.each([4000, 11025, 44100])('a recipe gives the same spectrum at %i Hz', (sampleRate) => {
  const frame = (rate: number, extra = 0) => {
    const high = tone(extra, rate, rate / 2);
    const channels = [tone(1000, rate, rate / 2).map((x, k) => x + high[k])];
    return column(spectrogram({ sampleRate: rate, channels }, RECIPE).matrix, 11);
  };
  // 5 kHz is beyond the recipe's range, and must not fold back into it.
  expect(largestGap(frame(sampleRate, sampleRate > 1e4 ? 5000 : 0), frame(8000))).toBeLessThan(0.1);
});

test.each([
  [1, 8000],
  [127, 8000],
  [128, 8000],
  [3001, 8000],
  [3001, 22050],
  [3001, 5000],
])('the parts of %i samples at %i Hz sum to the original', async (length, sampleRate) => {
  const sound = { sampleRate, channels: [noise(length), noise(length)] };
  const [bins, frames] = spectrogram(sound, RECIPE).matrix.shape;
  // Where the model is zero, the parts still share what there is.
  const W = { shape: [bins, 3] as const, values: noise(3 * bins).fill(0, 0, 30) };
  const H = { shape: [3, frames] as const, values: noise(3 * frames) };
  const parts = await separate(sound, { W, H }, RECIPE);
  sound.channels.forEach((channel, c) => {
    const sums = channel.map((_, k) => parts.reduce((sum, it) => sum + it.channels[c][k], 0));
    expect(largestGap(sums, channel)).toBeLessThan(1e-6);
  });
});

test.each([8000, 22050])('a fit parts two overlapping tones at %i Hz', async (sampleRate) => {
  const low = tone(500, sampleRate, 2 * sampleRate).fill(0, 1.2 * sampleRate);
  const high = tone(2000, sampleRate, 2 * sampleRate).fill(0, 0, 0.8 * sampleRate);
  const sound = { sampleRate, channels: [low.map((x, k) => x + high[k])] };
  const fit = await factorize(spectrogram(sound, RECIPE).matrix, { rank: 2, threads: 1 });
  const leaks = (await separate(sound, fit, RECIPE)).map(({ channels: [part] }) =>
    Math.sqrt(part.reduce((sum, x, k) => sum + (x - low[k]) ** 2, 0) / part.length),
  );
  expect(Math.min(...leaks)).toBeLessThan(0.01);
  expect((await softMask(fit, [0, 1])).values.every((x) => x === 1)).toBe(true);
  await expect(softMask(fit, 2)).rejects.toThrow('from 0 to 1; got 2');
  fit.dispose();
});

test('names bad sounds, options and recipes', () => {
  const sound = { sampleRate: 8000, channels: [noise(99)] };
  const refuses = (...args) => expect(() => (spectrogram as any)(...args));
  refuses(noise(9)).toThrow('must be { channels');
  refuses({ ...sound, channels: [noise(9), noise(8)] }).toThrow('different lengths');
  refuses({ ...sound, channels: [new Float32Array(9)] }).toThrow('silent');
  refuses(sound, { frameSize: 1000 }).toThrow('a power of two');
  refuses(sound, { kind: 'text', words: [] }).toThrow("kind must be 'sound'");
  refuses(sound, { ...RECIPE, window: 'sine' }).toThrow("no option 'window'");
  const mask = { shape: [3, 3] as const, values: noise(9) };
  expect(() => resynthesize(sound, mask, RECIPE)).toThrow('spectrogram is 257×4');
});
