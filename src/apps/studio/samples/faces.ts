import { pixels } from '../../../features/pictures/pixels.js';
import { createRandom } from '../../../util/random.js';
import { datasetOf } from '../data/raw.js';
import type { Dataset } from '../data/types.js';

const SIZE = 48;
const COUNT = 240;

const disc = (x: number, y: number, r: number) =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const HEAD = `${disc(24, 27, 18)}M24 26l-2 5h3`;

/** SVG paths on a 48×48 grid. A face has one from each list. */
const FEATURES = [
  [
    'M13 11l1-7 5 4 5-6 5 6 5-4 1 7',
    'M5 11h38M15 10V3h18v7',
    `${disc(8, 8, 4)}${disc(40, 8, 4)}`,
    'M8 15Q2 10 5 2q2 7 9 8M40 15q6-5 3-13-2 7-9 8',
  ],
  [
    `${disc(17, 23, 1.4)}${disc(31, 23, 1.4)}M13 17l7-1M28 16l7 1`,
    `${disc(16.5, 23, 5)}${disc(31.5, 23, 5)}M22 22h4`,
    'M13 24q4-6 8 0M27 24q4-6 8 0',
    'M14 20l6 3-6 3M34 20l-6 3 6 3',
  ],
  ['M15 34q9 9 18 0', 'M17 39q7-7 14 0', disc(24, 37.5, 3), 'M16 37l4-2 4 3 4-3 4 2'].map(
    (mouth) => HEAD + mouth,
  ),
];

export function faces(): Dataset {
  const random = createRandom(1);
  const context = new OffscreenCanvas(SIZE, SIZE).getContext('2d', { willReadFrequently: true })!;
  Object.assign(context, { lineWidth: 2.2, lineCap: 'round', lineJoin: 'round' });
  const pictures = Array.from({ length: COUNT }, () => {
    context.globalCompositeOperation = 'source-over';
    context.fillRect(0, 0, SIZE, SIZE);
    context.globalCompositeOperation = 'lighter';
    for (const choices of FEATURES) {
      context.strokeStyle = `rgb(255 255 255 / ${0.4 + 0.6 * random()})`;
      context.stroke(new Path2D(choices[Math.floor(random() * choices.length)]));
    }
    const picture = context.getImageData(0, 0, SIZE, SIZE);
    for (let at = 0; at < picture.data.length; at += 4) {
      picture.data.fill(picture.data[at] * (0.85 + 0.15 * random()) + 4 * random(), at, at + 3);
    }
    return picture;
  });
  return {
    ...datasetOf('Sample: doodled faces', pixels(pictures)),
    description: `${COUNT} faces, drawn from 4 hats, 4 pairs of eyes and 4 heads`,
    rank: FEATURES.flat().length,
  };
}
