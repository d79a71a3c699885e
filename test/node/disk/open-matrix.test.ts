import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { measure } from '../../../src/matrix/measure.js';
import { storageOf } from '../../../src/matrix/storage.js';
import { openMatrix } from '../../../src/node/disk/open-matrix.js';
import { readHostMatrix } from '../../../src/node/read-host-matrix.js';
import { temporaryIn } from '../../../src/node/temporary.js';
import { FIXTURES, toRows, unpacked } from '../../io/support.js';
import { shuffledCounts, toMarket, toMatrix } from './support.js';

const readWhole = async (matrix) => storageOf(matrix).inMemory();

const root = fs.mkdtempSync(join(tmpdir(), 'nmf-disk-'));
afterAll(() => fs.rmSync(root, { recursive: true }));
afterEach(() => jest.restoreAllMocks());
const scratch = fs.mkdtempSync(join(root, 'scratch-'));
afterEach(() => expect(fs.readdirSync(scratch)).toEqual([]));

function write(name, contents) {
  fs.writeFileSync(join(root, name), contents);
  return join(root, name);
}
const SHAPE = [90, 150];
const ENTRIES = shuffledCounts(90, 150);
const TEXT = toMarket(SHAPE, ENTRIES);

/** Both orders, the sums and the names are those of the reader into memory. */
async function expectAsInMemory(path, options = {}, own = {}) {
  const { matrix: expected, ...named } = await readHostMatrix(path, options);
  const { matrix, ...rest } = await openMatrix(path, {
    ...options,
    scratch,
    blockEntries: 200,
    ...own,
  });
  try {
    expect({ ...rest, description: '' }).toEqual({ ...named, description: '' });
    const whole: any = await readWhole(matrix);
    expect(toRows(whole)).toEqual(toRows(expected).map((row) => row.map((value) => value + 0)));
    expect(await readWhole(matrix.transpose())).toEqual(whole.transpose());
    const { rowSums, columnSums, largest } = measure('V', expected);
    expect([matrix.sums, matrix.largest]).toEqual([[rowSums, columnSums], largest]);
    return matrix;
  } finally {
    await matrix.close();
  }
}

test.each([false, true])('Matrix Market in any order, transposed: %s', async (transpose) => {
  const text = toMarket(SHAPE, [...ENTRIES, [0, 0, 0.5], [7, 5, 0], [0, 0, 2]]);
  const matrix = await expectAsInMemory(write('a.mtx.gz', gzipSync(text)), { transpose });
  expect(Math.min(...matrix.blocks.map((list) => list.length))).toBeGreaterThan(2);
});

test('a file of several pieces is read across their seams, and errors keep their line', async () => {
  const entries = shuffledCounts(900, 1200);
  const text = toMarket([900, 1200], entries).replaceAll('\n', '\r\n');
  expect(text.length).toBeGreaterThan(2 ** 21);
  const { matrix } = await openMatrix(write('long.mtx', text), { scratch, blockEntries: 5e4 });
  const { values, indices }: any = await readWhole(matrix).finally(matrix.close);
  const expected = toMatrix([900, 1200], entries);
  expect(values.join() + indices.join() === expected.values.join() + expected.indices.join()).toBe(
    true,
  );
  await expect(openMatrix(write('long.mtx', `${text}1 1 1\n`), { scratch })).rejects.toThrow(
    `line ${entries.length + 3}: there are more entries`,
  );
  await expect(
    openMatrix(write('cut.mtx.gz', gzipSync(text, { level: 1 }).subarray(0, -9)), { scratch }),
  ).rejects.toThrow('cut short');
});

const FILES = fs
  .readdirSync(FIXTURES)
  .filter((name) => /\.(h5ad|h5|loom|npy|mtx)(\.gz)?$/.test(name));

test.each(FILES)('%s is read, or refused, as in memory', async (name) => {
  const path = write(
    name.replace(/\.gz$/, ''),
    name.endsWith('.gz')
      ? unpacked(name.slice(0, -3)).bytes
      : fs.readFileSync(join(FIXTURES, name)),
  );
  const outcome = await readHostMatrix(path).catch((error) => error);
  if (outcome.missing === 0) await expectAsInMemory(path);
  else {
    const reason = outcome.missing ? 'missing cells' : path;
    await expect(openMatrix(path, { scratch })).rejects.toThrow(reason);
  }
});

test('a 10x folder keeps its names, and one type of feature', async () => {
  fs.mkdirSync(join(root, 'ten'));
  const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join('\n');
  write('ten/matrix.mtx', TEXT);
  write(
    'ten/features.tsv',
    lines(90, (k) => `id${k}\tgene${k}\t${k % 4 ? 'Gene' : 'Antibody'}`),
  );
  write(
    'ten/barcodes.tsv',
    lines(150, (k) => `cell${k}`),
  );
  const matrix = await expectAsInMemory(join(root, 'ten'), {
    featureType: 'Gene',
    transpose: true,
  });
  expect(matrix.shape).toEqual([150, 67]);
});

test('missing cells are refused, or read as 0', async () => {
  const path = write(
    'gaps.mtx',
    toMarket(
      [1, 2],
      [
        [0, 0, NaN],
        [0, 1, 3],
      ],
    ),
  );
  await expect(openMatrix(path, { scratch })).rejects.toThrow(/missing cells.*zero/);
  const { matrix, missing } = await openMatrix(path, { scratch, missing: 'zero' });
  expect([missing, toRows(await readWhole(matrix).finally(matrix.close))]).toEqual([1, [[0, 3]]]);
});

describe('kept blocks', () => {
  async function keep(name) {
    const [path, blocks] = [write(`${name}.mtx`, TEXT), join(root, name)];
    await expectAsInMemory(path, {}, { blocks });
    const [data, manifest] = fs.readdirSync(blocks).map((file) => join(blocks, file));
    return { path, blocks, data, manifest };
  }

  test('are reused, also after a copy, and open without their file', async () => {
    const { path, blocks } = await keep('kept');
    const onProgress = jest.fn();
    await expectAsInMemory(write('copy.mtx', TEXT), {}, { blocks, onProgress });
    expect(onProgress).not.toHaveBeenCalled();
    fs.rmSync(path);
    const { matrix } = await openMatrix(blocks);
    expect(await readWhole(matrix).finally(matrix.close)).toEqual(toMatrix(SHAPE, ENTRIES));
    await expect(readWhole(matrix)).rejects.toThrow('closed');
  });

  test('keep annotations as codes, so that no text holds them all', async () => {
    const [path, blocks] = [
      write('kinds.h5ad', unpacked('current.h5ad').bytes),
      join(root, 'kinds'),
    ];
    await expectAsInMemory(path, { variable: 'csr' }, { blocks });
    const stored = fs.readFileSync(join(blocks, fs.readdirSync(blocks)[0]), 'latin1');
    expect([stored.includes('["B","T",""]'), stored.includes('"T","T"')]).toEqual([true, false]);
  });

  test('are not used for other options, or a changed input of the same size', async () => {
    const { path, blocks } = await keep('changed');
    await expect(openMatrix(path, { blocks, transpose: true })).rejects.toThrow('other options');
    write('changed.mtx', TEXT.replace(/ 3\n/, ' 4\n'));
    await expect(openMatrix(path, { blocks })).rejects.toThrow('has changed since');
    expect(fs.readdirSync(blocks)).toHaveLength(2);
    await expect(openMatrix(path, { blocks: root })).rejects.toThrow('their own folder');
  });

  test('are refused if damaged, or of a later version', async () => {
    const { blocks, data, manifest } = await keep('damaged');
    fs.writeFileSync(data, fs.readFileSync(data).fill(255, 200, 204));
    const { matrix } = await openMatrix(blocks);
    await expect(readWhole(matrix).finally(matrix.close)).rejects.toThrow('damaged');
    const text = fs.readFileSync(manifest, 'utf8');
    fs.writeFileSync(manifest, text.replace('"lines":32', '"lines":64'));
    await expect(openMatrix(blocks)).rejects.toThrow('damaged');
    fs.writeFileSync(manifest, text.replace('"version":2', '"version":3'));
    await expect(openMatrix(blocks)).rejects.toThrow('version 3');
  });
});

describe.each([undefined, join(scratch, 'blocks')])(
  'nothing is left, with blocks %#,',
  (blocks) => {
    const prepare = (options = {}) =>
      openMatrix(write('b.mtx', TEXT), { scratch, blocks, blockEntries: 200, ...options });

    test.each([0, 3, 15])('when the disk fills up after %i writes', async (room) => {
      const handle = await open(__filename);
      const prototype = Object.getPrototypeOf(handle);
      await handle.close();
      const { write } = prototype;
      jest.spyOn(prototype, 'write').mockImplementation(async function (...args) {
        if (room-- > 0) return write.apply(this, args);
        throw Object.assign(new Error('full'), { code: 'ENOSPC' });
      });
      await expect(prepare()).rejects.toThrow(`no room for the blocks in ${scratch}`);
    });

    test('when the input changes meanwhile', async () => {
      const onProgress = () => fs.appendFileSync(join(root, 'b.mtx'), '\n');
      await expect(prepare({ onProgress })).rejects.toThrow('changed while it was read');
    });

    test('after an abort', async () => {
      const controller = new AbortController();
      const onProgress = (share) => share > 0.5 && controller.abort();
      await expect(prepare({ onProgress, signal: controller.signal })).rejects.toThrow('aborted');
    });
  },
);

test("a dead process's scratch files are swept, and a live one's are not", async () => {
  const { path, release } = await temporaryIn(scratch);
  release();
  for (const each of [path, path.replace(`-${process.pid}-`, '-99999999-')])
    fs.writeFileSync(each, '');
  await (await openMatrix(write('c.mtx', TEXT), { scratch })).matrix.close();
  expect(fs.readdirSync(scratch)).toEqual([basename(path)]);
  fs.rmSync(path);
});
