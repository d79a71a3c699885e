import { existsSync, mkdirSync } from 'node:fs';
import { READ_OPTIONS } from '../../../src/io/options.js';
import { COUNTS, MAIN, named, workspace } from './support.js';
import { checksIn } from '../../../src/options/select.js';

const { run, start, write, path, read } = workspace();
write('v.csv', named(COUNTS));

test('--version gives the version of the package', async () => {
  const { version } = require('../../../package.json');
  expect(await run('--version')).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test('help has a flag for every option of the readers and the solvers', async () => {
  const { code, stdout } = await run('fit --help');
  expect(code).toBe(0);
  const solverFlags = Object.keys(checksIn('factorize'))
    .filter((key) => !['signal', 'onWarning', 'onDiagnostic'].includes(key))
    .map((key) => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`);
  for (const flag of [
    ...solverFlags,
    ...READ_OPTIONS.map(({ flag }) => flag),
    '--fix-w',
    '--no-header',
    '--backend',
  ]) {
    expect(stdout).toContain(`${flag} `);
  }
});

test('help does not load TensorFlow.js', async () => {
  write('spy.cjs', "process.on('exit', () => console.error(Object.keys(require.cache).join()));");
  const { stderr } = await start(process.execPath, ['-r', './spy.cjs', MAIN, '--help']).done;
  expect(stderr).toContain('commander');
  expect(stderr).not.toContain('@tensorflow');
});

test.each([
  ['', /Usage: tfjs-nmf/],
  ['fitt', /Did you mean fit/],
  ['fit v.csv', /--rank is required/],
  ['fit v.csv -r 2.5', /--rank.*whole number/],
  ['fit v.csv -r 2 --solver als', /coupled, dna, mu/],
  ['fit v.csv -r 2 --tolerance abc', /--tolerance.*finite number/],
  ['fit v.csv -r 2 --image 6', /such as 64x48/],
  ['fit v.csv -r 2 --column-major', /needs --image/],
  ['fit v.csv -r 2 --fix-w', /needs --init-w/],
  ['fit v.csv -r 2 --decimal x', /--decimal must be "." or ","/],
  ['fit v.csv --init-w v.csv --restarts 2', /--restarts cannot/],
  ['transform v.csv', /--model/],
])('"%s" is a usage error', async (line, message) => {
  expect(await run(line)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test.each([
  ['fit none.csv -r 2', /Cannot read none.csv: there is no such file/],
  ['fit negative.csv -r 2', /line 3, column 2: -4 is negative/],
  ['fit v.csv -r 2 --image 5x1', /5 pixels, but v.csv has 6 features.*--transpose/],
  ['fit v.csv -r 2 --out v.csv/in', /v.csv is not a folder/],
  ['transform v.csv --model v.csv', /v.csv is not a tfjs-nmf model/],
])('"%s" fails with a message and leaves nothing behind', async (line, message) => {
  write('negative.csv', 'a,b\n1,2\n3,-4\n');
  const { code, stdout, stderr } = await run(line);
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(['nmf-fit', 'nmf-transform'].map(path).some(existsSync)).toBe(false);
});

test('an ambiguous file is refused with the flag that settles it', async () => {
  write('years.csv', '2019,2020,2021\n5,3,8\n9,1,4\n7,7,2\n');
  const { code, stderr } = await run('fit years.csv -r 1');
  expect(code).toBe(1);
  expect(stderr).toMatch(/line 1.*--header or --no-header\./);
  expect((await run('fit years.csv -r 1 --header -o a')).stderr).toContain('3 features');
  expect((await run('fit years.csv -r 1 --no-header -o b')).stderr).toContain('4 features');
});

test('earlier results are replaced only with --force, and inputs never', async () => {
  mkdirSync(path('old'));
  write('old/H.csv', 'mine');
  write('old/notes.txt', 'notes');
  const refused = await run('fit v.csv -r 2 -o old');
  expect(refused.code).toBe(1);
  expect(refused.stderr).toMatch(/^error: old already holds H.csv.*--force/);
  expect(read('old/H.csv')).toBe('mine');

  expect((await run('fit v.csv -r 2 -o old --force')).code).toBe(0);
  expect(read('old/H.csv')).toMatch(/^,ann/);
  expect(read('old/notes.txt')).toBe('notes');

  const own = await run('fit v.csv --init-w old/W.csv -o old --force');
  expect([own.code, own.stderr]).toEqual([1, expect.stringContaining('is an input')]);
});
