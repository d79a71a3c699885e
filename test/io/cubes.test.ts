import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { storageOf } from '../../src/matrix/storage.js';
import { openMatrix } from '../../src/node/disk/open-matrix.js';
import { file, fixture, npy, read, refusalOf, toRows, unpacked } from './support.js';

const count = (length: number) => Array.from({ length }, (_, k) => k);
const bytesOf = (values: number[]) => Buffer.from(Float64Array.from(values).buffer);

// Each file holds numpy.arange(24).reshape(2, 3, 4).
const BY_COLUMNS = count(24).map((k) => 12 * (k % 2) + 4 * ((k >> 1) % 3) + Math.floor(k / 6));
const FILES = {
  'C order': npy('<f8', [2, 3, 4], bytesOf(count(24))),
  'Fortran order': npy('<f8', [2, 3, 4], bytesOf(BY_COLUMNS), true),
  'MATLAB 7.3': unpacked('cube.mat'),
  'MATLAB 5, beside labels': fixture('stack.mat'),
};
const EXPECTED = {
  last: {
    rows: count(4).map((band) => count(6).map((pixel) => 4 * pixel + band)),
    pixelGrid: { width: 3, height: 2, axis: 1 },
  },
  first: {
    rows: count(2).map((band) => count(12).map((pixel) => 12 * band + pixel)),
    pixelGrid: { width: 4, height: 3, axis: 1 },
  },
};

const folder = mkdtempSync(join(tmpdir(), 'nmf-cubes-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(Object.entries(FILES))('%s', (kind, cube) => {
  test('is bands by pixels, row by row', async () => {
    expect(await read(cube)).toMatchObject(EXPECTED.last);
    expect(await read(cube, { bandAxis: 'first' })).toMatchObject(EXPECTED.first);
    expect((await read(cube, { transpose: true })).pixelGrid.axis).toBe(0);
  });

  if (kind.startsWith('MATLAB 5')) return;
  test.each(['first', 'last'] as const)('is the same from disk, bands %s', async (bandAxis) => {
    writeFileSync(join(folder, 'cube'), cube.bytes);
    const options = { bandAxis, scratch: folder, blockEntries: 5 };
    const { matrix, pixelGrid } = await openMatrix(join(folder, 'cube'), options);
    const rows = toRows(await storageOf(matrix).inMemory());
    await matrix.close();
    expect({ rows, pixelGrid }).toEqual(EXPECTED[bandAxis]);
  });
});

test('what looks like a stack of square pictures gets a question', async () => {
  const stack = npy('<f8', [3, 8, 8], bytesOf(count(192)));
  const { remedies } = await refusalOf(stack);
  expect(remedies).toEqual([{ bandAxis: 'first' }, { bandAxis: 'last' }]);
  expect((await read(stack, remedies[0])).matrix.shape).toEqual([3, 64]);
});

test('an archive offers only the arrays that would open', async () => {
  const video = npy('<f8', [2, 2, 2, 3], bytesOf(count(24))).bytes;
  const archive = file(
    'a.npz',
    zipSync({ 'video.npy': video, 'cube.npy': FILES['C order'].bytes }),
  );
  const { remedies } = await refusalOf(archive);
  expect(remedies).toEqual([{ variable: 'cube' }]);
  expect(await read(archive, remedies[0])).toMatchObject(EXPECTED.last);
});
