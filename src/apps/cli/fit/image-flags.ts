import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '../../../io/messages.js';
import type { AnyMatrix } from '../../../matrix/types.js';
import type { Filter } from '../../../options/table.js';
import type { ImageLayout } from '../../report/fit/types.js';
import { UsageError } from '../shared/errors.js';
import type { Input } from '../shared/input.js';
import { OUTPUT_GROUP } from '../shared/output-folder.js';

export interface ImageFlags {
  image?: { width: number; height: number };
  columnMajor?: boolean;
}

function parseSize(text: string): ImageFlags['image'] {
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
    .option('--column-major', 'their pixels run down each column, as in MATLAB and R');
}

export function imageLayout(
  { image, columnMajor, minSamples, mostVariable }: ImageFlags & Filter,
  input: Input<AnyMatrix>,
): ImageLayout | undefined {
  if ((image || input.recipe?.kind === 'pictures') && (minSamples || mostVariable)) {
    throw new UsageError('Pictures need every pixel: leave out --min-samples and --most-variable.');
  }
  if (!image) {
    if (columnMajor) throw new UsageError('--column-major needs --image.');
    const { width, height, axis } = input.pixelGrid ?? {};
    const isWhole = axis === 0 && !minSamples && !mostVariable;
    return isWhole ? { width: width!, height: height!, order: 'rows' } : undefined;
  }
  const pixels = image.width * image.height;
  const [features, samples] = input.matrix.shape;
  if (pixels !== features) {
    throw new Error(
      `--image ${image.width}x${image.height} makes ${plural(pixels, 'pixel')}, but ${input.path} ` +
        `has ${plural(features, 'feature')}.` +
        (pixels === samples ? ' Its columns would fit: use --transpose to swap the two.' : ''),
    );
  }
  return { ...image, order: columnMajor ? 'columns' : 'rows' };
}
