import { plural } from '../../io/messages.js';
import { transposeDense } from '../../matrix/dense.js';
import { checkLimit, LIMITS } from '../../matrix/limits.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { largest } from '../../util/numbers.js';
import { trueOrFalse, wholeNumber } from '../../util/option-checks.js';
import { featureCount, type Recipe, type PictureRecipe } from '../recipe.js';
import { optionsOrRecipe } from '../shared.js';
import type { Features } from '../types.js';
import { cover, depthOf, type Picture } from './picture.js';

export interface PictureOptions {
  /** Larger pictures are shrunk until their longer side is this. Default 64, or 384 for patches. */
  size?: number;
  /** Cuts each picture into squares of this side, which overlap by half. They are the samples. */
  patch?: number;
  /** Makes ink large and paper 0. */
  invert?: boolean;
}

export const PICTURE_CHECKS = { size: wholeNumber(1), patch: wholeNumber(2), invert: trueOrFalse };

type Size = Pick<Picture, 'width' | 'height'>;

/**
 * Pixels × pictures, from 0 to 255. The first picture, or the recipe, sets the proportions, and the
 * others are cropped to them. It is grey unless some picture has colour.
 */
export function pixels(
  pictures: Iterable<Picture>,
  how: PictureOptions | Recipe = {},
): Features<PictureRecipe, DenseMatrix> {
  const stack = new PictureStack(how);
  let index = 0;
  for (const picture of pictures) stack.add(picture, `picture_${++index}`);
  return stack.finish();
}

/** Takes pictures one at a time, and keeps only their shrunken forms. */
export class PictureStack {
  private readonly recipe?: PictureRecipe;
  private readonly invert: boolean;
  private readonly patchesFrom?: number;
  private readonly size: number;
  private frame?: Size;
  private readonly samples: Float32Array[] = [];
  private readonly names: string[] = [];

  constructor(how: PictureOptions | Recipe) {
    const { options, recipe } = optionsOrRecipe(how, 'pictures', PICTURE_CHECKS);
    const { patch, size = patch ? 384 : 64 } = options;
    this.recipe = recipe;
    this.size = size;
    this.invert = recipe?.invert ?? options.invert ?? false;
    this.patchesFrom = patch ? size : recipe?.patchesFrom;
    this.frame = patch ? { width: patch, height: patch } : recipe;
  }

  add(picture: Picture, name: string): void {
    depthOf(picture, name);
    const { width, height } = (this.frame ??= shrink(picture, this.size));
    const keep = (sampleName: string, make: () => Float32Array) => {
      const count = width * height * this.names.push(sampleName);
      checkLimit('This set of pictures', count, 'pixels or more', LIMITS.denseEntries / 4);
      this.samples.push(make());
    };
    if (!this.patchesFrom) return keep(name, () => cover(picture, width, height));

    const whole = shrink(picture, this.patchesFrom);
    if (whole.width < width || whole.height < height) {
      throw new Error(
        `${name} is too small, at ${whole.width}×${whole.height}, for patches of ${width}×${height}.`,
      );
    }
    const rgb = cover(picture, whole.width, whole.height);
    for (let top = 0; top + height <= whole.height; top += Math.ceil(height / 2)) {
      for (let left = 0; left + width <= whole.width; left += Math.ceil(width / 2)) {
        const rowAt = (k: number) => (top + Math.floor(k / (3 * width))) * whole.width + left;
        keep(`${name}, x ${left}, y ${top}`, () =>
          new Float32Array(3 * width * height).map((_, k) => rgb[3 * rowAt(k) + (k % (3 * width))]),
        );
      }
    }
  }

  finish(): Features<PictureRecipe, DenseMatrix> {
    const { samples, invert, patchesFrom } = this;
    if (samples.length === 0) throw new RangeError('There are no pictures.');
    const { width, height } = this.frame!;
    const recipe = this.recipe ?? {
      kind: 'pictures',
      width,
      height,
      channels: hasColour(samples) ? 3 : 1,
      ...(invert && { invert }),
      ...(patchesFrom && { patchesFrom }),
    };
    const rows = featureCount(recipe);
    const values = new Float32Array(samples.length * rows);
    samples.forEach((rgb, sample) => {
      for (let k = 0; k < rows; k++) {
        const value = recipe.channels === 3 ? rgb[k] : luma(rgb, 3 * k);
        // Rounding may leave white a little over 255.
        values[sample * rows + k] = invert ? Math.max(0, 255 - Math.fround(value)) : value;
      }
    });
    const count = patchesFrom
      ? plural(samples.length, 'patch', 'patches')
      : plural(samples.length, 'picture');
    return {
      matrix: transposeDense({ shape: [samples.length, rows], values }),
      recipe,
      sampleNames: this.names,
      description: `${count} at ${width}×${height}, in ${recipe.channels === 3 ? 'colour' : 'grey'}`,
    };
  }
}

function shrink({ width, height }: Size, longest: number): Size {
  const scale = Math.min(1, longest / Math.max(width, height));
  return { width: Math.ceil(width * scale - 1e-6), height: Math.ceil(height * scale - 1e-6) };
}

const luma = (rgb: Float32Array, at: number) =>
  0.299 * rgb[at] + 0.587 * rgb[at + 1] + 0.114 * rgb[at + 2];

/** A scanner's tint or a codec's rounding is at most this. */
const TINT = 4;

/** The bar is lower where all the pictures are dim, as a microscope's may be. */
function hasColour(samples: Float32Array[]): boolean {
  const brightest = samples.reduce((most, rgb) => Math.max(most, largest(rgb)), 0);
  const least = Math.min(TINT, brightest / 10);
  return samples.some((rgb) => {
    for (let at = 0; at < rgb.length; at += 3) {
      if (Math.abs(rgb[at] - rgb[at + 1]) + Math.abs(rgb[at] - rgb[at + 2]) > least) return true;
    }
    return false;
  });
}
