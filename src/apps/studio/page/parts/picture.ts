import { columnOf } from '../../../../matrix/column.js';
import { drawColumn, type Frame } from '../../../../features/pictures/draw.js';
import { element } from '../dom.js';
import { type Tile } from './tile.js';

export function pictureTile(frame: Frame, part: number): Tile {
  const canvas = element('canvas', { role: 'img', ariaLabel: `Part ${part + 1} as a picture` });
  return { nodes: [canvas], draw: ({ W }) => paint(canvas, frame, columnOf(W, part)) };
}

/** Draws a column of the matrix. Unless `white` is given, its largest value is white. */
export function paint(
  canvas: HTMLCanvasElement,
  frame: Frame,
  values: Float32Array,
  white?: number,
): void {
  const { width, height, data } = drawColumn(values, frame, white);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.getContext('2d')!.putImageData(new ImageData(data, width, height), 0, 0);
}
