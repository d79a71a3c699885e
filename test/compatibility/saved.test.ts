import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NMF } from '../../src/index.js';
import { decodeModel } from '../../src/model/format.js';
import { relativeError } from '../support/problems.js';

const { X, models, digests } = require('./747a1fd/saved.json');
const read = (name: string) => readFileSync(join(__dirname, name));
const plain = (value: unknown) =>
  JSON.parse(JSON.stringify(value, (_, it) => (ArrayBuffer.isView(it) ? [...(it as any)] : it)));

describe.each(Object.keys(models))('%s', (name) => {
  const { contents, components, codes } = models[name];
  const bytes = read(`747a1fd/${name}`);

  test('opens whole, and loses nothing when saved again', () => {
    expect(plain(decodeModel(bytes))).toMatchObject(contents);
    expect(plain(decodeModel(NMF.fromBytes(bytes).toBytes()))).toMatchObject(contents);
  });

  test('transforms as it did, and goes on learning', async () => {
    const nmf = NMF.fromBytes(bytes);
    expect(await nmf.components.array()).toEqual(components);
    expect(relativeError(await (await nmf.transform(X)).array(), codes)).toBeLessThan(1e-3);
    await nmf.partialFit(X);
    expect((await nmf.score(X)).devianceExplained).toBeGreaterThan(0.99);
  });
});

// The tests of the format, the checkpoints and the layer open these, and prove nothing of an old
// release if the files are written anew.
test.each(Object.keys(digests))('the fixture %s is as that release wrote it', (name) => {
  const digest = createHash('sha256').update(read(`../fixtures/model/${name}`));
  expect(digest.digest('hex')).toBe(digests[name]);
});
