import { largest } from '../../util/numbers.js';
import { checkRecipe, featureCount, type PictureRecipe, type Recipe } from '../recipe.js';
import { readFactor } from '../shared.js';
import type { Factor } from '../types.js';
import { cover, depthOf, type Picture } from './picture.js';

/** How a column of a matrix is a picture. Colours are interleaved. */
export interface Frame extends Pick<PictureRecipe, 'width' | 'height' | 'channels'> {
  byColumns?: boolean;
}

/** A column as RGBA, from black at 0 to `white`, which by default is its largest value. */
export function drawColumn(values: Float32Array, frame: Frame, white?: number) {
  const { width, height, channels, byColumns } = frame;
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  const scale = 255 / ((white ?? largest(values)) || 1);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const pixel = channels * (byColumns ? x * height + y : y * width + x);
      for (let c = 0; c < 3; c++) data[at + c] = scale * values[pixel + (c % channels)];
    }
  }
  return { width, height, data };
}

/** Each column of W as an RGBA picture, with its largest value as white. */
export async function toPictures(W: Factor, recipe: Recipe) {
  checkRecipe(recipe, 'pictures');
  const { shape, values } = await readFactor('W', W);
  const [rows, columns] = shape;
  if (rows !== featureCount(recipe)) {
    throw new RangeError(`W has ${rows} rows, but the recipe makes ${featureCount(recipe)}.`);
  }
  return Array.from({ length: columns }, (_, column) =>
    drawColumn(
      new Float32Array(rows).map((_, row) => values[row * columns + column]),
      recipe,
    ),
  );
}

/** A PNG file of the picture, over white. */
export async function encodePng(picture: Picture): Promise<Uint8Array<ArrayBuffer>> {
  depthOf(picture);
  const { width, height } = picture;
  const { data } = drawColumn(cover(picture, width, height), { width, height, channels: 3 }, 255);
  return (await import('./png.js')).encode(width, height, new Uint8Array(data.buffer));
}
