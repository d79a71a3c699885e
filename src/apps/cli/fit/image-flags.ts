import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '../../../io/messages.js';
import type { AnyMatrix } from '../../../matrix/types.js';
import type { Filter } from '../../../options/table.js';
import type { ImageLayout } from '../../report/fit/types.js';
import { UsageError } from '../shared/errors.js';
import type { Input } from '../shared/input.js';
import { OUTPUT_GROUP } from '../shared/output-folder.js';

type Size = { width: number; height: number };

export interface ImageFlags {
  image?: Size;
  map?: Size;
  columnMajor?: boolean;
}

function parseSize(text: string): Size {
  const [, width, height] = /^([1-9]\d*)[x×]([1-9]\d*)$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('It must be a width and a height, such as 64x48.');
  return { width: Number(width), height: Number(height) };
}

export function addImageFlags(command: Command): void {
  command
    .optionsGroup(OUTPUT_GROUP)
    .option(
      '--image <WxH>',
      'samples are pictures of this size: draw them in the report',
      parseSize,
    )
    .option(
      '--map <WxH>',
      "samples are the pixels of a scene: draw each component's map",
      parseSize,
    )
    .option('--column-major', 'the pixels run down each column, as in MATLAB and R');
}

export function imageLayout(
  { image, map, columnMajor, minSamples, mostVariable }: ImageFlags & Filter,
  input: Input<AnyMatrix>,
): ImageLayout | undefined {
  if ((image || input.recipe?.kind === 'pictures') && (minSamples || mostVariable)) {
    throw new UsageError('Pictures need every pixel: leave out --min-samples and --most-variable.');
  }
  if (!image) {
    if (columnMajor && !map) throw new UsageError('--column-major needs --image or --map.');
    const { width, height, axis } = input.pixelGrid ?? {};
    const isWhole = axis === 0 && !minSamples && !mostVariable;
    return isWhole ? { width: width!, height: height!, order: 'rows' } : undefined;
  }
  checkPixels('--image', image, input, 0);
  return { ...image, order: columnMajor ? 'columns' : 'rows' };
}

/** How the samples fold into a picture, if they are the pixels of a cube. */
export function mapLayout(
  { map, columnMajor }: ImageFlags,
  input: Input<AnyMatrix>,
): ImageLayout | undefined {
  if (!map) return input.pixelGrid?.axis === 1 ? { ...input.pixelGrid, order: 'rows' } : undefined;
  checkPixels('--map', map, input, 1);
  return { ...map, order: columnMajor ? 'columns' : 'rows' };
}

function checkPixels(flag: string, { width, height }: Size, input: Input<AnyMatrix>, axis: 0 | 1) {
  const [pixels, { shape }] = [width * height, input.matrix];
  if (pixels === shape[axis]) return;
  const [noun, others] = axis ? ['sample', 'rows'] : ['feature', 'columns'];
  throw new Error(
    `${flag} ${width}x${height} makes ${plural(pixels, 'pixel')}, but ${input.path} ` +
      `has ${plural(shape[axis], noun)}.` +
      (pixels === shape[1 - axis]
        ? ` Its ${others} would fit: use --transpose to swap the two.`
        : ''),
  );
}
