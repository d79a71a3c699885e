import { NMF } from '../../src/index.js';
import { decodeModel } from '../../src/model/format.js';
import { relativeError } from '../support/problems.js';
import { digest, digestsOf, frozen, pathOf, plain, read } from './releases.js';

describe.each<any>(frozen('saved.json'))('saved by %s', (release, { X, later, models }) => {
  describe.each(Object.keys(models))('%s', (name) => {
    const { contents, components, codes, learned } = models[name];
    const bytes = read(release, name);
    const open = () => NMF.fromBytes(bytes, { onWarning() {} });

    test('opens whole, and loses nothing when saved again', () => {
      const again = open().toBytes();
      expect(plain(decodeModel(bytes))).toMatchObject(contents);
      expect(plain(decodeModel(again))).toMatchObject(contents);
      // With the same format version, the release can still read it.
      expect(again[8]).toBe(bytes[8]);
    });

    test('transforms as it did', async () => {
      const nmf = open();
      expect(await nmf.components.array()).toEqual(components);
      expect(relativeError(await (await nmf.transform(X)).array(), codes)).toBeLessThan(1e-3);
    });

    // Streaming refuses filters.
    if (contents.options.filter) return;

    test('goes on learning', async () => {
      const nmf = await open().partialFit(later ?? X);
      if (learned) {
        // Against the size of the move, which shows how firmly the past samples held the model.
        const error = relativeError(await nmf.components.array(), learned);
        expect(error).toBeLessThan(0.05 * relativeError(components, learned));
      } else expect((await nmf.score(X)).devianceExplained).toBeGreaterThan(0.99);
    });
  });
});

// Files that are written anew prove nothing of an old release.
test.each<any>(frozen('digests.json'))(
  'the files of %s are as it wrote them',
  (release, digests) => {
    expect({ ...digestsOf(pathOf(release)), 'digests.json': undefined }).toEqual(digests);
  },
);

// The tests of the format, the checkpoints and the layer open these.
const { digests } = require('./747a1fd/saved.json');
test.each(Object.keys(digests))('the fixture %s is as that release wrote it', (name) => {
  expect(digest(read('../fixtures/model', name))).toBe(digests[name]);
});
