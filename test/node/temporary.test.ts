import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sweep } from '../../src/node/temporary.js';
import { ROOT, workspace } from '../support/processes.js';

const { start, path } = workspace();

/** A process with a scratch file. Like the first of any container, it calls itself 1. */
async function owner(folder: string, host: string) {
  const script = `
    require('os').hostname = () => '${host}';
    Object.defineProperty(process, 'pid', { value: 1 });
    require(${JSON.stringify(join(ROOT, 'dist/cjs/node/temporary.js'))})
      .temporaryIn(process.argv[1])
      .then(({ path }) => (require('fs').writeFileSync(path, 'x'), console.log(path)));
    setInterval(() => {}, 1000);`;
  const process_ = start(process.execPath, ['-e', script, folder]);
  await process_.waitFor(/scratch.*\n/);
  return { ...process_, file: process_.text().trim() };
}

const age = (file: string, hours: number) =>
  utimesSync(file, ...(Array(2).fill(Date.now() / 1000 - 3600 * hours) as [number, number]));

(process.platform === 'linux' ? test : test.skip)(
  'a scratch file stays while its owner lives, whatever it is called, and no longer',
  async () => {
    const folder = path('a folder with a long name '.repeat(6));
    mkdirSync(folder);
    const [first, second] = [await owner(folder, 'pod-a'), await owner(folder, 'pod-b')];
    first.child.kill('SIGSTOP');
    age(first.file, 48);
    await second.stop();
    await sweep(folder);
    expect([first.file, second.file].map(existsSync)).toEqual([true, false]);
    await first.stop();
    await sweep(folder);
    expect(readdirSync(folder)).toEqual([]);
  },
);

test('one from another machine goes once it has not been touched for an hour', async () => {
  mkdirSync(path('shared'));
  const names = ['.tfjs-nmf-scratch-0-new', '.tfjs-nmf-scratch-0-old', 'notes'];
  names.forEach((name, k) => {
    writeFileSync(path(`shared/${name}`), '');
    age(path(`shared/${name}`), k ? 1.1 : 0.9);
  });
  await sweep(path('shared'));
  expect(readdirSync(path('shared'))).toEqual([names[0], names[2]]);
});
