import { existsSync, readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { shuffledCounts, toMarket } from '../../node/disk/support.js';
import { MAIN, workspace } from './support.js';

const { path, read, write, json, launch, start } = workspace();
const ENTRIES = shuffledCounts(90, 150);
const FIT = 'fit a.mtx --rank 3 --threads 1';
beforeAll(() => write('a.mtx', toMarket([90, 150], ENTRIES)));

test('past --memory, fit writes the same files from disk, and transform finds the codes', async () => {
  const flags = '--min-samples 20 --min-total 50';
  const memory = await json(`${FIT} ${flags} --out memory`);
  const disk = await json(`${FIT} ${flags} --out disk --memory 10kB`);
  expect(disk.stderr).toMatch(/stays on disk[^]*preparing the blocks/);
  expect(readdirSync(path('disk'))).toEqual(readdirSync(path('memory')));
  for (const name of ['W', 'H', 'quality']) {
    expect(read(`disk/${name}.csv`)).toBe(read(`memory/${name}.csv`));
  }
  const codes = await json('transform a.mtx --model disk --out codes --memory 10kB');
  expect(codes.stderr).toMatch('stays on disk');
  expect(codes.cost / memory.cost).toBeCloseTo(1, 3);
});

test('data with gaps stays in memory', async () => {
  write('gaps.mtx', toMarket([90, 150], [...ENTRIES, [7, 5, NaN]]));
  const { stderr } = await json('fit gaps.mtx --rank 2 --memory 10kB --out gaps');
  expect(stderr).toMatch(/read into memory.*missing cells[^]*Leaving 1 missing cell out/);
});

test('a killed fit resumes, from the blocks that it kept', async () => {
  const { child, done } = launch(
    `${FIT} --blocks kept --out killed --tolerance 0 --max-iterations 999999`,
  );
  while (!existsSync(path('killed/checkpoint.nmf')) && child.exitCode === null)
    await setTimeout(20);
  child.kill('SIGKILL');
  await done;
  const { stderr, stopReason } = await json('fit kept --rank 3 --out killed');
  expect([stderr, stopReason]).toEqual([expect.stringContaining('Resuming from'), 'converged']);
  expect(readdirSync(path('killed')).filter((name) => /^\.|checkpoint/.test(name))).toEqual([]);
});

(process.platform === 'win32' ? test.skip : test)(
  'a limit on file size leaves nothing',
  async () => {
    const args = [process.execPath, MAIN, ...`${FIT} --blocks full --out none`.split(' ')];
    const { code, stderr } = await start('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...args])
      .done;
    expect([code, stderr]).toEqual([1, expect.stringContaining('no room for the blocks in full')]);
    expect(['full', 'none'].map(path).filter(existsSync)).toEqual([]);
  },
);
