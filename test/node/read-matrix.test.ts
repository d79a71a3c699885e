import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as tf from '@tensorflow/tfjs';
import { parseMatrix } from '../../src/io/index.js';
import { READ_OPTIONS } from '../../src/io/options.js';
import { readHostMatrix, readMatrix } from '../../src/node/read-matrix.js';
import { unpackAhead } from '../../src/node/unpack.js';
import { A, file, fixture, FIXTURES, read, toRows } from '../io/support.js';

const root = mkdtempSync(join(tmpdir(), 'nmf-io-'));
afterAll(() => rmSync(root, { recursive: true }));

function folder(files: Record<string, string | Uint8Array>): string {
  const path = mkdtempSync(join(root, 'case-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return path;
}

const MTX = '%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 4\n2 3 5\n';
const V2 = { 'matrix.mtx': MTX, 'genes.tsv': 'E1\tCD4\nE2\tCD8\n', 'barcodes.tsv': 'A\nC\nG\n' };
const V3 = {
  'GSM1_matrix.mtx.gz': gzipSync(MTX),
  'GSM1_features.tsv.gz': gzipSync('E1\tCD4\tGene Expression\nE2\tCD8\tAntibody Capture\n'),
  'GSM1_barcodes.tsv.gz': gzipSync('A\nC\nG\n'),
};
const TEN_X = { format: '10x', rowNames: ['CD4', 'CD8'], columnNames: ['A', 'C', 'G'] };

test('a dense file becomes one float32 tensor', async () => {
  const before = tf.memory().numTensors;
  const matrix = (await readMatrix(join(FIXTURES, 'dense.mat'))).matrix as tf.Tensor2D;
  expect([matrix.dtype, matrix.arraySync()]).toEqual(['float32', A]);
  matrix.dispose();
  expect(tf.memory().numTensors).toBe(before);
});

describe('10x', () => {
  test.each([V2, V3])('by folder, by the path of the matrix, and as a list: %#', async (files) => {
    const path = folder(files);
    for (const result of [
      await readHostMatrix(path),
      await readHostMatrix(join(path, Object.keys(files)[0])),
      await parseMatrix(Object.entries(files).map(([name, content]) => file(name, content))),
    ]) {
      expect(result).toMatchObject(TEN_X);
      expect(toRows(result.matrix)).toEqual([
        [4, 0, 0],
        [0, 0, 5],
      ]);
      expect(result.description.includes('mixed feature types')).toBe(files === V3);
    }
  });

  test('a matrix without its companions is plain Matrix Market', async () => {
    const path = join(folder({ 'matrix.mtx': MTX }), 'matrix.mtx');
    expect((await readMatrix(path)).format).toBe('matrix-market');
  });

  test.each([
    [{}, 'holds no matrix: it needs a Matrix Market file'],
    [{ 'matrix.mtx': MTX }, 'it needs barcodes.tsv'],
    [{ ...V2, ...V3 }, 'holds several matrices'],
    [
      { ...V2, 'barcodes.tsv': 'A\n' },
      'barcodes.tsv has 1 name, but the matrix, as stored, has 3 columns',
    ],
  ])('refusal %#', async (files, message) => {
    await expect(readMatrix(folder(files))).rejects.toThrow(message);
  });
});

test('files of names describe the stored matrix, and follow a transposition', async () => {
  const path = folder({ 'm.mtx': MTX, 'words.txt': '\ufeffnull\r\ntwo words\r\n\r\n' });
  const [matrix, words] = [join(path, 'm.mtx'), join(path, 'words.txt')];
  const result = await readHostMatrix(matrix, { rowNamesFile: words, transpose: true });
  expect(result).toMatchObject({ rowNames: undefined, columnNames: ['null', 'two words'] });
  expect(toRows(result.matrix)).toEqual([
    [4, 0],
    [0, 0],
    [0, 5],
  ]);
  await expect(readMatrix(matrix, { columnNamesFile: words })).rejects.toThrow(
    'would fit its rows',
  );
});

test('gzip files of several members are read whole, and cut ones refused', async () => {
  const members = Buffer.concat([gzipSync('a,b\n5,3\n'), gzipSync('1,8\n')]);
  const path = folder({ 'whole.gz': members, 'cut.gz': members.subarray(0, -10) });
  expect(toRows((await readHostMatrix(join(path, 'whole.gz'))).matrix)).toEqual([
    [5, 3],
    [1, 8],
  ]);
  await expect(readMatrix(join(path, 'cut.gz'))).rejects.toThrow('cut.gz is cut short or damaged');
});

test('a file that was unpacked ahead is read as it is now', async () => {
  const path = join(folder({ 'data.csv.gz': gzipSync('a,b\n5,3\n') }), 'data.csv.gz');
  await unpackAhead(path);
  expect(toRows((await readHostMatrix(path)).matrix)).toEqual([[5, 3]]);
  await unpackAhead(path);
  writeFileSync(path, gzipSync('a,b\n5,4\n'));
  expect(toRows((await readHostMatrix(path)).matrix)).toEqual([[5, 4]]);
  writeFileSync(path, gzipSync('a,b\n5,4\n').subarray(0, -9));
  await unpackAhead(path);
  await expect(readHostMatrix(path)).rejects.toThrow('cut short or damaged');
});

test('bad arguments are named', async () => {
  await expect(readMatrix(join(root, 'absent.csv'))).rejects.toThrow(
    'absent.csv: there is no such',
  );
  await expect(readMatrix(3 as any)).rejects.toThrow('must be a path; got 3');
  await expect(parseMatrix('a.csv' as any)).rejects.toThrow('needs { name, bytes');
  for (const [options, message] of [
    [{ seperator: ';' }, 'Unknown reading option "seperator"'],
    [{ decimal: ';' }, '--decimal (option decimal) must be "." or ","; got ";".'],
    [{ skipRows: -1 }, 'must be a whole number'],
    [{ encoding: 'klingon' }, 'must be the name of an encoding'],
    [{ rowNamesFile: 'words.txt' }, 'must be a file'],
  ] as const) {
    await expect(read(fixture('csr.npz'), options as any)).rejects.toThrow(message);
  }
});

test('each flag is its option in kebab case', () => {
  for (const { key, flag } of READ_OPTIONS) {
    expect(flag).toBe(`--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`);
  }
});
