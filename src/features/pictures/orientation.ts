import { viewOf } from '../../util/bytes.js';
import type { Picture } from './picture.js';

const ORIENTATION_TAG = 0x112;

/** Cameras store a picture as the sensor lay, and say in Exif's numbers, 1 to 8, how to turn it. */
function orientationOf(exif: Uint8Array): number {
  try {
    const tiff = viewOf(exif);
    const little = tiff.getUint8(0) === 0x49;
    const directory = tiff.getUint32(4, little);
    for (let k = 0; k < tiff.getUint16(directory, little); k++) {
      const at = directory + 2 + 12 * k;
      if (tiff.getUint16(at, little) === ORIENTATION_TAG) return tiff.getUint16(at + 8, little);
    }
  } catch {
    // Viewers too pass over Exif that they cannot read.
  }
  return 1;
}

/** An RGBA picture, turned as its `exif` says. That begins with a TIFF header. */
export function upright(picture: Picture, exif?: Uint8Array): Picture {
  const orientation = exif ? orientationOf(exif) : 1;
  if (orientation < 2 || orientation > 8) return picture;
  const swapped = orientation > 4;
  const [flipX, flipY] = [
    [2, 3, 7, 8],
    [3, 4, 6, 7],
  ].map((list) => list.includes(orientation));
  const [width, height] = swapped
    ? [picture.height, picture.width]
    : [picture.width, picture.height];
  const data = new (picture.data instanceof Float32Array ? Float32Array : Uint8Array)(
    picture.data.length,
  );
  for (let y = 0, k = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const across = swapped ? y : x;
      const down = swapped ? x : y;
      const column = flipX ? picture.width - 1 - across : across;
      const row = flipY ? picture.height - 1 - down : down;
      for (let c = 0; c < 4; c++) data[k++] = picture.data[4 * (row * picture.width + column) + c];
    }
  }
  return { width, height, data };
}
