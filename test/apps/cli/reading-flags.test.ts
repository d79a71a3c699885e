import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { reportFailure } from '../../../src/apps/cli/shared/errors.js';
import { addInputFlags, readCompanionFile, readFile } from '../../../src/apps/cli/shared/input.js';
import { toRows } from '../../io/support.js';

const folder = mkdtempSync(join(tmpdir(), 'nmf-flags-'));
const path = join(folder, 'W.csv');
const stderr = jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
afterAll(() => {
  stderr.mockRestore();
  rmSync(folder, { recursive: true });
});

const W = [
  [1, 2],
  [3, 5],
];
const flagsOf = (args: string[]) =>
  addInputFlags(new Command().exitOverride()).parse(args, { from: 'user' }).opts();

async function companion(text: string, ...args: string[]) {
  writeFileSync(path, text);
  return toRows((await readCompanionFile(path, flagsOf(args))).matrix);
}

function printed(error: unknown): string {
  reportFailure(error);
  return String(stderr.mock.lastCall[0]);
}

test('lists take commas, and may be repeated', () => {
  const { dropColumns } = flagsOf(['--drop-columns', 'a, b', '--drop-columns', 'c']);
  expect(dropColumns).toEqual(['a', 'b', 'c']);
});

test('an error names flags only, whatever the file’s own text looks like', async () => {
  writeFileSync(path, 'g,--a (b: c) id,x,y\np,7,1,2\nq,9,3,5');
  expect(await readFile(path).catch(printed)).toMatch(
    'with --drop-columns "--a (b: c) id", or read it as data with --plain-table.',
  );
});

describe('a file that goes with the data', () => {
  test('gets the data’s flags when it asks for them, and only then', async () => {
    expect(await companion('g,a,b,note\nx,1,2,ok\ny,3,5,odd', '--skip-text-columns')).toEqual(W);
    expect(
      await companion('g,a,b\nx,1,2\ny,3,5', '--no-header', '--drop-columns', 'Length'),
    ).toEqual(W);
  });

  test.each(['g,Length,a,b\nx,90,1,2\ny,70,3,5', '2019,2020\n1,2\n3,5'])(
    'is given advice that leaves the data alone (%#)',
    async (text) => {
      const others = ['--drop-columns', 'Entrez'];
      const message = String(await companion(text, ...others).catch(printed));
      const [, advice] = /--file-flag "(.*?)"/.exec(message);
      expect(await companion(text, ...others, '--file-flag', advice)).toEqual(W);
    },
  );

  test.each([':nonsense', ':skip-rows', ':header=1', 'x:header'])('a flag%s is refused', (text) => {
    expect(() => flagsOf(['--file-flag', path + text])).toThrow('--file-flag');
  });
});
