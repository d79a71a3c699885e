import { crc32, deflateSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { PNG } from 'pngjs';
import { decodePicture, encodePng, pixels, toPictures } from '../../src/features/index.js';
import { changedBytes, column, largestGap } from './support.js';

const grey = (width: number, data: number[]) => ({ width, height: data.length / width, data });
const rounded = (values: ArrayLike<number>) => Array.from(values, Math.round);
const RGBA = [255, 0, 0, 255, 0, 0, 255, 255, 0, 0, 0, 0, 10, 20, 30, 255];
const png = (options = {}, data = Buffer.from(RGBA)) =>
  PNG.sync.write({ width: 2, height: 2, data } as PNG, options);

/** 16×8, white in the top left quarter. */
function photo(orientation?: number) {
  const data = Buffer.alloc(512).map((_, at) => (at < 256 && at % 64 < 32 ? 255 : 0));
  const exifBuffer = Buffer.from(
    `457869660000 4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`.replaceAll(
      ' ',
      '',
    ),
    'hex',
  );
  return jpeg.encode({ width: 16, height: 8, data, ...(orientation && { exifBuffer }) }, 100).data;
}

test('shrinks by area, crops to the first picture’s proportions, and inverts', () => {
  const first = grey(4, [0, 100, 255, 255, 100, 200, 255, 255]);
  const tall = grey(2, [9, 9, 30, 60, 9, 9]);
  const { matrix, recipe } = pixels([first, tall], { size: 2, invert: true });
  expect(recipe).toEqual({ kind: 'pictures', width: 2, height: 1, channels: 1, invert: true });
  expect([...matrix.values]).toEqual([155, 225, 0, 195]);
  const red = { width: 1, height: 1, data: [200, 0, 0] };
  expect(rounded(pixels([red], recipe).matrix.values)).toEqual([195, 195]);
});

test('cuts patches that overlap by half, and new pictures alike', () => {
  const picture = grey(3, [1, 2, 3, 4, 5, 6]);
  const { matrix, recipe, sampleNames } = pixels([picture], { patch: 2 });
  expect([column(matrix, 0), column(matrix, 1)]).toEqual([
    [1, 2, 4, 5],
    [2, 3, 5, 6],
  ]);
  expect(sampleNames[1]).toBe('picture_1, x 1, y 0');
  expect(pixels([picture], recipe).matrix).toEqual(matrix);
  expect(() => pixels([picture], { patch: 3 })).toThrow('too small, at 3×2');
  expect(() => pixels([grey(2, [1, 2, 3])])).toThrow('picture_1 must be { width');
  expect(() => pixels([])).toThrow('no pictures');
});

test('a PNG becomes a column over white, and a column a PNG', async () => {
  const { matrix, recipe } = pixels([
    await decodePicture(Buffer.concat([png(), Buffer.from('x')])),
  ]);
  expect([...matrix.values]).toEqual([255, 0, 0, 0, 0, 255, 255, 255, 255, 10, 20, 30]);
  const [picture] = await toPictures(matrix, recipe);
  const written = PNG.sync.read(Buffer.from(await encodePng(picture)));
  expect([...written.data]).toEqual([...RGBA].fill(255, 8, 12));
});

test('a 16-bit PNG keeps its fine steps', async () => {
  const options = { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false };
  const file = png(options, Buffer.from(Uint16Array.of(1, 2, 300, 65535).buffer));
  const { values } = pixels([await decodePicture(file)]).matrix;
  expect(rounded(values.map((x) => 257 * x))).toEqual([1, 2, 300, 65535]);
});

test.each([
  [undefined, 16, 0],
  [2, 16, 1],
  [3, 16, 3],
  [4, 16, 2],
  [5, 8, 0],
  [6, 8, 1],
  [7, 8, 3],
  [8, 8, 2],
])('a JPEG of orientation %s is turned upright', async (orientation, width, corner) => {
  const picture = await decodePicture(photo(orientation));
  const { height, data } = picture;
  const corners = [0, width - 1, width * (height - 1), width * height - 1].map((k) => data[4 * k]);
  expect(picture.width).toBe(width);
  expect(largestGap(corners, [0, 0, 0, 0].fill(255, corner, corner + 1))).toBeLessThan(8);
});

test.each([
  ['PNG', png()],
  ['JPEG', photo()],
])('refuses a %s that is cut anywhere', async (_, file) => {
  for (let end = 0; end < file.length; end++) {
    await expect(decodePicture(file.subarray(0, end), 'x')).rejects.toThrow(/^x is (cut|not a)/);
  }
});

test('refuses a PNG with any byte changed', async () => {
  for (const file of changedBytes(png())) {
    await expect(decodePicture(file, 'x')).rejects.toThrow(/^x is (cut|not a)/);
  }
});

test('a JPEG, which has no checksum, gives a whole picture or a named error', async () => {
  for (const file of changedBytes(photo(6))) {
    const outcome = await decodePicture(file, 'x').then(
      ({ width, height, data }) => data.length === 4 * width * height && data.length > 0,
      (error) => error.message,
    );
    expect(String(outcome)).toMatch(/^(true$|x is )/);
  }
});

test('dim pictures keep their colour, and a faint tint on a bright one is grey', () => {
  const channelsOf = (...data: number[]) => pixels([{ width: 2, height: 1, data }]).recipe.channels;
  expect(channelsOf(2, 0, 0, 0, 0, 2)).toBe(3);
  expect(channelsOf(2, 2, 2, 0.5, 0.5, 0.5)).toBe(1);
  expect(channelsOf(2, 0, 0, 250, 251, 250)).toBe(1);
});

test('a PNG is turned upright too', async () => {
  const tiff = Buffer.from('4d4d002a00000008000101120003000000010006000000000000', 'hex');
  const body = Buffer.concat([Buffer.from('eXIf'), tiff]);
  const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const file = png();
  const chunk = [word(tiff.length), body, word(crc32(body))];
  const { data } = await decodePicture(
    Buffer.concat([file.subarray(0, 33), ...chunk, file.subarray(33)]),
  );
  expect([...data]).toEqual([2, 0, 3, 1].flatMap((k) => [...RGBA].slice(4 * k, 4 * k + 4)));
});

test("a JPEG's channels are red, green and blue if it says so", async () => {
  // Grey has a luma of its own value, and both chromas at 128.
  const file = jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, 200) }, 100).data;
  const rest = file.subarray(4 + file.readUInt16BE(4));
  const adobe = (transform: number) =>
    Buffer.from(`ffd8ffee000e41646f62650064000000000${transform}`, 'hex');
  const firstOf = async (...parts) =>
    [...(await decodePicture(Buffer.concat(parts))).data].slice(0, 3);
  expect(largestGap(await firstOf(adobe(0), rest), [200, 128, 128])).toBeLessThan(2);
  expect(largestGap(await firstOf(adobe(1), rest), [200, 200, 200])).toBeLessThan(2);
});

test.each([
  [0xc9, 8, 'arithmetic coding'],
  [0xc3, 8, 'lossless coding'],
  [0xc1, 12, '12 bits a sample'],
])('a JPEG file of frame type %i is refused for what it is', async (marker, bits, coding) => {
  const bytes = Buffer.from(photo());
  const at = bytes.indexOf(Buffer.of(0xff, 0xc0));
  [bytes[at + 1], bytes[at + 4]] = [marker, bits];
  await expect(decodePicture(bytes, 'a.jpg')).rejects.toThrow(
    `a.jpg is a JPEG file with ${coding}`,
  );
});

test('a PNG file with far more data than pixels is refused before it is unpacked', async () => {
  const body = Buffer.concat([Buffer.from('IDAT'), deflateSync(Buffer.alloc(2 ** 25))]);
  const word = (value: number) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  const [start, end] = [png().subarray(0, 33), png().subarray(-12)];
  const bomb = Buffer.concat([start, word(body.length - 4), body, word(crc32(body)), end]);
  await expect(decodePicture(bomb)).rejects.toThrow('far more data than its pixels need');
});
