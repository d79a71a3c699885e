import { createRandom } from '../../../util/random.js';
import { readSound } from '../data/raw.js';
import type { Dataset } from '../data/types.js';

const RATE = 22_050;
const STEP = RATE / 5;

/** A pitch in hertz, or 0 for the shaker, and the steps at which it sounds. */
const VOICES: [pitch: number, steps: string][] = [
  [98, 'x.....x.x.......x.....x.x...x...'],
  [392, '..x.......x...x...x.........x...'],
  [493.88, '...x..x....x.......x..x...x.....'],
  [659.26, '....x.......x.x.....x...x.......'],
  [0, '.x.x.x.x.x.x.x.x.x.x.x.x.x.x....'],
];

export function tune(): Dataset {
  const random = createRandom(4);
  const samples = new Float32Array((VOICES[0][1].length + 1) * STEP);
  let last = 0;
  const hiss = (time: number) => {
    const previous = last;
    last = random();
    return 0.5 * (last - previous) * Math.exp(-35 * time);
  };
  for (const [pitch, steps] of VOICES) {
    for (const { index } of steps.matchAll(/x/g)) {
      for (let k = 0; k < 5 * STEP; k++) {
        const time = k / RATE;
        const attack = Math.min(1, time / 0.01);
        samples[index * STEP + k] += 0.25 * attack * (pitch ? pluck(pitch, time) : hiss(time));
      }
    }
  }
  return {
    ...readSound('Sample: a short tune', { channels: [samples], sampleRate: RATE }),
    description: 'A bass, three plucked notes and a shaker, mixed into one channel',
    rank: VOICES.length,
  };
}

function pluck(pitch: number, time: number): number {
  let value = 0;
  for (let n = 1; n <= 5; n++) value += Math.sin(2 * Math.PI * n * pitch * time) / n ** 1.4;
  return value * Math.exp(-6 * time);
}
