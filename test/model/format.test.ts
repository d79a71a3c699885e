import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pack } from '../../src/model/container.js';
import { crc32 } from '../../src/util/crc32.js';
import { decodeModel, encodeModel } from '../../src/model/format.js';
import { VERSION_1 } from './version-1.js';
import { VERSION_2 } from './version-2.js';
import { VERSION_3 } from './version-3.js';

const frozen = new Uint8Array(readFileSync(join(__dirname, '../fixtures/model/version-1.nmf')));

test('the frozen version 1 file opens whole', () => {
  expect(decodeModel(frozen)).toEqual(VERSION_1);
});

test('the writer still gives the frozen bytes', () => {
  expect(encodeModel(VERSION_1)).toEqual(frozen);
});

test.each([
  [2, VERSION_2],
  [3, VERSION_3],
])('the frozen version %i file opens whole, and the writer still gives it', (version, model) => {
  const path = join(__dirname, `../fixtures/model/version-${version}.nmf`);
  const bytes = new Uint8Array(readFileSync(path));
  expect([bytes[8], decodeModel(bytes)]).toEqual([version, model]);
  expect(encodeModel(model)).toEqual(bytes);
});

test('a preparation must suit the options and the dictionary', () => {
  const encode = (change) => () =>
    encodeModel({ ...VERSION_3, preparation: { ...VERSION_3.preparation, ...change } });
  expect(encode({ scales: undefined })).toThrow('scales is 3×0, and must be 3×1');
  expect(encode({ batchNames: ['monday'] })).toThrow('batchFactors is 3×2, and must be 3×1');
  expect(encode({ offsets: {} })).toThrow("no option 'offsets'");
});

test.each([
  [{ prune: true }, 2],
  [{ filter: { minTotal: 5 } }, 2],
  [{ preset: 'spectra' as const, pure: true, scale: 'none' as const }, 1],
  [{ prune: false, filter: { minSamples: 2, mostVariable: 2, minTotal: 0 } }, 1],
])('only what changes the codes needs version 2: %j', (options, version) => {
  expect(encodeModel({ ...VERSION_2, options })[8]).toBe(version);
});

test('bytes may be an ArrayBuffer or an unaligned view', () => {
  const shifted = new Uint8Array(frozen.length + 3);
  shifted.set(frozen, 1);
  expect(decodeModel(shifted.subarray(1, -2))).toEqual(VERSION_1);
  expect(decodeModel(frozen.slice().buffer)).toEqual(VERSION_1);
  expect(() => decodeModel('model.nmf' as any)).toThrow('Uint8Array or an ArrayBuffer');
});

test('the checksum is the CRC-32 of gzip', () => {
  const zipped = gzipSync(frozen);
  expect(crc32(frozen)).toBe(zipped.readUInt32LE(zipped.length - 8));
});

test('every truncation is called one', () => {
  expect(() => decodeModel(new Uint8Array(0), 'a.nmf')).toThrow('a.nmf is empty.');
  for (let size = 1; size < frozen.length; size++) {
    expect(() => decodeModel(frozen.subarray(0, size), 'a.nmf')).toThrow('a.nmf is truncated');
  }
});

test('every changed byte is noticed', () => {
  for (let at = 0; at < frozen.length; at++) {
    const changed = frozen.slice();
    changed[at] ^= 0x10;
    expect(() => decodeModel(changed)).toThrow(/damaged|truncated|not a tfjs-nmf|format version/);
  }
  expect(() => decodeModel(Uint8Array.from([...frozen, 10]))).toThrow('is damaged');
});

test('a newer file asks for an upgrade', () => {
  const newer = frozen.slice();
  newer[8] = 4;
  expect(() => decodeModel(newer, 'a.nmf')).toThrow(
    'a.nmf has format version 4, and this release of tfjs-nmf reads up to version 3. ' +
      'Upgrade tfjs-nmf to open it.',
  );
});

test('of the options of a fit, the plain ones are saved', () => {
  const options = { rank: 2, l1H: 1, init: { W: [[1]] }, threads: 2, onIteration() {} };
  const { dictionary } = VERSION_1;
  expect(decodeModel(encodeModel({ dictionary, options, history: [] } as any))).toEqual({
    dictionary,
    options: { l1H: 1 },
    history: [],
  });
});

test.each([
  [{ featureNames: ['a'] }, 'featureNames has 1 names for 3 features.'],
  [{ recipe: { kind: 'text', words: ['a'] } }, 'The recipe makes 1 features, not 3.'],
  [{ options: { filter: { minCells: 2 } } }, "There is no option 'minCells'"],
  [{ history: [NaN] }, 'history must be a list of finite numbers'],
  [{ options: { fixedComponents: [2] } }, 'fixedComponents lists 2'],
  [{ dictionary: { shape: [1, 1], values: Float32Array.of(NaN) } }, 'dictionary has NaN'],
])('what would not load is not written: %j', (change, message) => {
  expect(() => encodeModel({ ...VERSION_1, ...change })).toThrow(message);
});

test('files from other writers are checked, and unknown keys passed over', () => {
  const header = { dictionary: { shape: [2, 1], offset: 0 }, options: { x: 1 }, history: [], y: 2 };
  const read = (top: object, ...values: number[]) =>
    decodeModel(pack(top, [Float32Array.from(values)]), 'a.nmf');
  expect(read(header, 1, 2).options).toEqual({});
  expect(() => read(header, 1)).toThrow('a.nmf is not a valid model. dictionary has shape 2×1');
  expect(() => read(header, 1, -2)).toThrow('negative entry, -2, at row 1, column 0');
  expect(() => read({})).toThrow('It has no dictionary.');
});
