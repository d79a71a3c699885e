// Arrays as matrices. One of three dimensions is read as bands by pixels.
import type { Shape } from '../../matrix/limits.js';
import { refusal, words } from '../advice.js';
import { plural } from '../messages.js';
import type { ParseOptions } from '../options.js';
import type { Reading } from '../types.js';

/** How an array's elements make a matrix. */
export interface Arrangement {
  shape: Shape;
  /** Whether the elements of a row (0) or of a column (1) lie together. */
  axis: 0 | 1;
  /** The place among the elements of a row's first entry, and how much further a column's is. */
  rowOffset(row: number): number;
  columnOffset(column: number): number;
  facts: Pick<Reading, 'notes' | 'pixelGrid'>;
}

/** Two equal sides of at least this many are likelier a picture's than equal by chance. */
const LEAST_SIDE = 8;

/** A vector becomes one column. A cube's pixels run row by row, however it is stored. */
export function arrange(
  name: string,
  sizes: readonly number[],
  byColumns: boolean,
  { bandAxis }: ParseOptions,
): Arrangement {
  if (sizes.length < 1 || sizes.length > 3) {
    throw new Error(
      `${name} has ${sizes.length} dimensions, (${sizes.join(', ')}); reshape it to two or three.`,
    );
  }
  const strides = sizes.map((_, k) =>
    (byColumns ? sizes.slice(0, k) : sizes.slice(k + 1)).reduce((a, b) => a * b, 1),
  );
  if (sizes.length < 3) {
    return {
      shape: [sizes[0], sizes[1] ?? 1],
      axis: byColumns ? 1 : 0,
      rowOffset: (row) => row * strides[0],
      columnOffset: (column) => column * (strides[1] ?? 0),
      facts: { notes: [] },
    };
  }
  if (!bandAxis && sizes[0] !== sizes[1] && sizes[1] === sizes[2] && sizes[1] >= LEAST_SIDE) {
    throw refusal(
      words`${name} is ${sizes.join('×')}, so its bands or pictures may come before its pixels. Say where they are with ${{ bandAxis: 'first' }} or ${{ bandAxis: 'last' }}.`,
    );
  }
  const isFirst = bandAxis === 'first';
  const [band, y, x] = isFirst ? [0, 1, 2] : [2, 0, 1];
  const [bands, height, width] = [sizes[band], sizes[y], sizes[x]];
  const note = `${plural(bands, 'band')} (the ${bandAxis ?? 'last'} axis) of a picture ${width} wide and ${height} high`;
  return {
    shape: [bands, width * height],
    axis: isFirst === byColumns ? 1 : 0,
    rowOffset: (row) => row * strides[band],
    columnOffset: (pixel) => Math.floor(pixel / width) * strides[y] + (pixel % width) * strides[x],
    facts: { notes: [note], pixelGrid: { width, height, axis: 1 } },
  };
}

/** The same offsets, for a reader that goes by the lines whose elements lie together. */
export const byLines = ({ axis, rowOffset, columnOffset }: Arrangement) =>
  axis
    ? { lineOffset: columnOffset, within: rowOffset }
    : { lineOffset: rowOffset, within: columnOffset };
