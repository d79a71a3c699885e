import { cutShort, Unsupported } from '../../io/messages.js';
import { latin1 } from '../../io/text.js';
import { asBytes } from '../../util/as-bytes.js';
import type { Picture } from './picture.js';

/** The most that a file may unpack to. */
const MAX_PIXELS = 100e6;

export function pictureFormat(bytes: Uint8Array): 'PNG' | 'JPEG' | undefined {
  const start = latin1(bytes.subarray(0, 4));
  if (start === '\x89PNG') return 'PNG';
  return start.startsWith('\xff\xd8\xff') ? 'JPEG' : undefined;
}

/**
 * Reads a PNG or JPEG file as RGBA, turned upright; a browser reads its other formats too. Errors
 * call the file by `name`.
 */
export async function decodePicture(
  file: Uint8Array | ArrayBuffer,
  name = 'The picture',
): Promise<Picture> {
  const bytes = asBytes(file, name);
  if (typeof createImageBitmap === 'function') return decodeInBrowser(bytes, name);
  const format = pictureFormat(bytes);
  if (!format) throw new Error(`${name} is not a PNG or JPEG file. Convert it to one of those.`);
  const { decode } = await (format === 'PNG' ? import('./png.js') : import('./jpeg.js'));
  try {
    return decode(bytes, MAX_PIXELS);
  } catch (cause) {
    if (cause instanceof Unsupported) throw new Error(`${name} ${cause.message}.`);
    throw cutShort(name, `the ${format} decoder says "${(cause as Error).message}"`);
  }
}

/** Many times faster on photographs than a decoder in JavaScript. */
async function decodeInBrowser(bytes: Uint8Array, name: string): Promise<Picture> {
  // Colour profiles are passed over, as they are in Node.
  const bitmap = await createImageBitmap(new Blob([bytes as BlobPart]), {
    colorSpaceConversion: 'none',
  }).catch(() => {
    throw new Error(
      `This browser cannot decode ${name}. Use PNG, JPEG, WebP, GIF or BMP pictures.`,
    );
  });
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d', {
    willReadFrequently: true,
  })!;
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return context.getImageData(0, 0, width, height);
}
