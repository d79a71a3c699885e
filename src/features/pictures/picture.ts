import { wholeNumber } from '../../util/option-checks.js';

/** Row by row, from 0 to 255. A pixel is one value (grey), three (RGB) or four, as in ImageData. */
export interface Picture {
  width: number;
  height: number;
  data: ArrayLike<number>;
}

/** The number of values to a pixel. */
export function depthOf(picture: Picture, name = 'A picture'): number {
  const { width, height, data } = picture ?? {};
  const depth = data?.length / (width * height);
  if ([width, height].every(wholeNumber(1)[0]) && [1, 3, 4].includes(depth)) return depth;
  throw new TypeError(`${name} must be { width, height, data }, with 1, 3 or 4 values to a pixel.`);
}

/** The middle of a picture at this size, as RGB over white. A pixel is the mean of its area. */
export function cover(picture: Picture, width: number, height: number): Float32Array {
  const { data } = picture;
  const depth = depthOf(picture);
  const step = Math.min(picture.width / width, picture.height / height);
  const [across, down] = [spans(picture.width, width, step), spans(picture.height, height, step)];
  const result = new Float32Array(3 * width * height);
  let k = 0;
  for (const rows of down) {
    for (const columns of across) {
      for (let c = 0; c < 3; c++) {
        let total = 0;
        for (const row of rows) {
          for (const column of columns) {
            const at = depth * (row.index * picture.width + column.index);
            const value = data[at + (c % depth)];
            const opacity = depth === 4 ? data[at + 3] / 255 : 1;
            total += row.weight * column.weight * (value * opacity + 255 * (1 - opacity));
          }
        }
        result[k++] = total;
      }
    }
  }
  return result;
}

/** For each of `count` new pixels, `step` old ones wide, the old ones under it and their shares. */
function spans(size: number, count: number, step: number) {
  return Array.from({ length: count }, (_, k) => {
    const start = Math.max(0, (size - count * step) / 2 + k * step);
    const end = Math.min(size, start + step);
    return Array.from({ length: Math.ceil(end) - Math.floor(start) }, (_, j) => {
      const index = Math.floor(start) + j;
      return { index, weight: (Math.min(end, index + 1) - Math.max(start, index)) / (end - start) };
    });
  });
}
