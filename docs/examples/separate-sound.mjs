// Parts a sound into out/part-1.wav and out/part-2.wav. Give it a WAV file, or it makes a duet.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { factorize } from 'tfjs-nmf';
import { decodeWav, encodeWav, separate, spectrogram } from 'tfjs-nmf/features';

const pluck = (hz, gap, k) => Math.sin((Math.PI * hz * k) / 8e3) / Math.exp(1 + (k % gap) / 1e3);
const duet = new Float32Array(48e3).map((_, k) => pluck(220, 12e3, k) + pluck(660, 8e3, k));
const file = process.argv[2];
const sound = file ? decodeWav(readFileSync(file)) : { channels: [duet], sampleRate: 16e3 };

const { matrix, recipe } = spectrogram(sound);
const parts = await separate(sound, await factorize(matrix, { rank: 2 }), recipe);
mkdirSync('out', { recursive: true });
parts.forEach((part, r) => writeFileSync(`out/part-${r + 1}.wav`, encodeWav(part)));
