import { existsSync, readFileSync, rmSync } from 'node:fs';
import { NMF } from '../../src/index.js';
import { checkpointFile, ownCheckpoint } from '../../src/node/checkpoint-file.js';
import { makeProblem } from '../support/problems.js';
import { workspace } from '../support/processes.js';

const { path } = workspace();

test.each([0, 1])(
  'of two fits that start on one checkpoint, one is stopped: seed %i',
  async (seed) => {
    const { V } = makeProblem(12, 9, 2, 1, 0.7);
    const models = [new NMF({ rank: 2 }), new NMF({ rank: 2, seed })];
    const fits = await Promise.allSettled(
      models.map((model) => model.fit(V, { checkpoint: checkpointFile(path(`${seed}.nmf`)) })),
    );
    models.forEach((model) => model.dispose());
    const errors = fits.flatMap((fit) => (fit.status === 'rejected' ? fit.reason.message : []));
    expect(errors).toEqual([expect.stringContaining('Another fit has written to the checkpoint')]);
  },
);

test('a checkpoint that another fit took over is neither replaced nor removed', async () => {
  const file = path('taken.nmf');
  const [mine, theirs] = [ownCheckpoint(file), ownCheckpoint(file)];
  await mine.load();
  await mine.save(Uint8Array.of(1));
  rmSync(file);
  await mine.save(Uint8Array.of(2));
  await theirs.load();
  await theirs.save(Uint8Array.of(3));
  await expect(mine.save(Uint8Array.of(4))).rejects.toThrow('Another fit');
  await mine.remove();
  expect([...readFileSync(file)]).toEqual([3]);
  await theirs.remove();
  expect(existsSync(file)).toBe(false);
});
