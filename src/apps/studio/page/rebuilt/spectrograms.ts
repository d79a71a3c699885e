import { columnOf, reconstruct } from '../../../../matrix/column.js';
import type { HostFactors } from '../../../../worker/types.js';
import { largest } from '../../../../util/numbers.js';
import type { Dataset } from '../../data/types.js';
import { element } from '../dom.js';
import { paint } from '../parts/picture.js';
import { LOWEST_HZ } from '../parts/spectrum.js';

const MOST_COLUMNS = 900;
const HEIGHT = 160;
const DECIBELS = 60;

/** The sound's spectrogram above WH, with pitch and loudness on logarithmic scales. */
export function spectrograms({ matrix, sound }: Dataset, factors: HostFactors): Node[] {
  const [bins, frames] = matrix.shape;
  const width = Math.min(frames, MOST_COLUMNS);
  const { sampleRate, channels } = sound!;
  const highest = sampleRate / 2;
  const binAt = (y: number) => Math.round((bins - 1) * (LOWEST_HZ / highest) ** (y / HEIGHT));
  const loudest = largest(matrix.values);
  const figure = (label: string, spectrumOf: (frame: number) => Float32Array) => {
    const levels = new Float32Array(width * HEIGHT);
    for (let x = 0; x < width; x++) {
      const spectrum = spectrumOf(Math.floor((x * frames) / width));
      for (let y = 0; y < HEIGHT; y++) {
        const peak = largest(spectrum.subarray(binAt(y + 1), binAt(y) + 1));
        levels[y * width + x] = DECIBELS + 20 * Math.log10(peak / loudest);
      }
    }
    const canvas = element('canvas', { role: 'img', ariaLabel: `${label}, as a spectrogram` });
    paint(canvas, { width, height: HEIGHT, channels: 1 }, levels, DECIBELS);
    return element('figure', {}, element('figcaption', {}, element('b', {}, label)), canvas);
  };
  const seconds = (channels[0].length / sampleRate).toFixed(1);
  return [
    element(
      'p',
      {},
      `${seconds} s across, and ${LOWEST_HZ} Hz to ${highest / 1000} kHz upwards. Louder is lighter.`,
    ),
    figure('The sound', (frame) => columnOf(matrix, frame)),
    figure('The sum of its parts', (frame) => reconstruct(factors, frame)),
  ];
}
