import type { DenseMatrix } from '../../matrix/types.js';
import { readEach } from '../read-each.js';
import type { PictureRecipe, Recipe } from '../recipe.js';
import { foldersOf } from '../shared.js';
import type { Features, Source } from '../types.js';
import { decodePicture } from './decode.js';
import { PictureStack, type PictureOptions } from './pixels.js';

/** One picture is one sample, which has no parts to find, so it is cut into patches. */
const LONE_PATCH = 12;

export async function readPictures(
  sources: readonly Source[],
  { size, invert, patch = sources.length === 1 ? LONE_PATCH : undefined }: PictureOptions,
  recipe?: Recipe,
): Promise<Features<PictureRecipe, DenseMatrix>> {
  const stack = new PictureStack(recipe ?? { size, invert, patch });
  const failures = await readEach(
    sources,
    (sources.length - 1) / 2,
    ({ name, bytes }) => decodePicture(bytes, name),
    (picture, name) => stack.add(picture, name),
  );
  const features = stack.finish();
  return {
    ...features,
    annotations: foldersOf(features.sampleNames!),
    description: [features.description, ...failures].join('; '),
  };
}
