import { join } from 'node:path';
import { openMatrix, readMatrix } from '../../src/node/index.js';
import { fit, relativeError } from '../support/problems.js';
import { CLI, workspace } from '../support/processes.js';
import { digestsOf, frozen, pathOf, plain, thaw } from './releases.js';

const { path, start } = workspace();
const FIT = { rank: 2, maxIterations: 3, tolerance: 0, solver: 'mu' };

describe.each<any>(frozen('blocks.json'))('the blocks of %s', (release, cases) => {
  describe.each(Object.keys(cases))('%s', (name) => {
    const { file, options, flags, shape, labels } = cases[name];
    // A copy has another path, inode and time than the file from which the blocks were made.
    const folder = path(`${release}-${name}`);
    const [input, blocks] = [join(folder, file), join(folder, 'blocks')];
    const { missing, ...reading } = options;
    if (reading.columnNamesFile) reading.columnNamesFile = join(folder, reading.columnNamesFile);

    let digests;
    beforeAll(() => {
      thaw(pathOf(release, 'blocks', name), folder);
      digests = digestsOf(blocks);
    });

    test('stand in for their file, with its names and entries', async () => {
      const { matrix: whole }: any = await readMatrix(input, reading);
      const V = missing ? whole.arraySync().map((row) => row.map((v) => v || 0)) : whole;
      const { matrix, ...rest } = await openMatrix(blocks);
      try {
        expect(matrix.shape).toEqual(shape);
        expect(plain(rest)).toMatchObject(labels);
        for (const loss of ['kl', 'frobenius']) {
          const [kept, read] = [
            await fit(matrix, { ...FIT, loss }),
            await fit(V, { ...FIT, loss }),
          ];
          for (const key of ['W', 'H', 'history'])
            expect(relativeError(kept[key], read[key])).toBeLessThan(1e-4);
        }
      } finally {
        await matrix.close();
      }
    });

    test('are used again for a copy of their file, and not prepared anew', async () => {
      const onProgress = jest.fn();
      const { matrix } = await openMatrix(input, { ...reading, missing, blocks, onProgress });
      await matrix.close();
      expect(onProgress).not.toHaveBeenCalled();
      expect(digestsOf(blocks)).toEqual(digests);
    });

    if (!flags) return;

    test('are used again by --blocks', async () => {
      const args = [CLI, 'fit', file, ...flags, '--blocks', 'blocks', '--rank', '2'];
      expect(await start(process.execPath, args, {}, folder).ended).toMatchObject({ code: 0 });
      expect(digestsOf(blocks)).toEqual(digests);
    });
  });
});
