import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { readSavedModel } from '../../../src/node/saved-model-file.js';
import { klDivergence } from '../../../src/fit/kl-divergence.js';
import { describeIf, findProgram } from '../../support/environment.js';
import { MAIN, workspace } from './support.js';

const { launch, start, write, read, path, table } = workspace();
const V = Array.from({ length: 40 }, (_, i) =>
  Array.from({ length: 30 }, (_, j) => (i * j * j + i) % 17),
);
write('v.csv', V);
const ENDLESS =
  'fit v.csv --no-header --no-row-names -r 3 --tolerance 0 --max-iterations 1000000000';
const describeOnUnix = process.platform === 'win32' ? describe.skip : describe;

describeOnUnix('signals', () => {
  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ] as const)('%s saves the current result and exits with %d', async (signal, status) => {
    const { child, until, done } = launch(`${ENDLESS} -o ${signal} --json`);
    await until(/iteration 1\//);
    child.kill(signal);
    const { code, stdout } = await done;
    expect(code).toBe(status);
    const { stopReason, cost } = JSON.parse(stdout);
    expect(stopReason).toBe('aborted');
    const [W, H] = ['W', 'H'].map((name) => table(`${signal}/${name}.csv`).values);
    expect((await klDivergence(V, W, H)) / cost).toBeCloseTo(1, 4);
    expect((await readSavedModel(path(`${signal}/model.nmf`))).stopReason).toBe('aborted');
    expect(read(`${signal}/report.html`)).toContain('was interrupted');
  });

  test('pressing Ctrl-C again quits work that does not stop', async () => {
    const source = `require(${JSON.stringify(join(MAIN, '../shared/interrupt.js'))})
      .interruptible(() => new Promise((done) => setTimeout(done, 60000, console.log('busy'))))
      .then(() => console.log('finished'));`;
    const { child, until, done } = start(process.execPath, ['-e', source]);
    await until(/busy/);
    const presses = setInterval(() => child.kill('SIGINT'), 200);
    const result = await done.finally(() => clearInterval(presses));
    expect(result).toMatchObject({ code: 130, stdout: 'busy\n' });
  });

  test('results that appear in the folder during the fit are kept too', async () => {
    const { child, until, done } = launch(`${ENDLESS} -o shared`);
    await until(/iteration 1\//);
    mkdirSync(path('shared'));
    write('shared/W.csv', 'theirs');
    child.kill('SIGINT');
    await done;
    expect(read('shared/W.csv')).toBe('theirs');
    expect(table('shared/run-2/W.csv').values).toHaveLength(40);
  });
});

// The flags are those of util-linux.
describeIf(process.platform === 'linux' && findProgram('script'), 'the script program')(
  'on a terminal',
  () => {
    test('one line shows the time left, and the Ctrl-C key saves', async () => {
      const command = `exec "$NODE" "$MAIN" ${ENDLESS} -o terminal`;
      const env = { NODE: process.execPath, MAIN, TERM: 'xterm', SHELL: '/bin/sh' };
      const { child, until, done } = start('script', ['-qec', command, '/dev/null'], env);
      await until(/ left/);
      child.stdin.write('\x03');
      const { code, stdout } = await done;
      expect(code).toBe(130);
      expect(stdout).toMatch(/\r\p{Cc}\[K[^\n]*iteration \d+\/\d+, cost [\d,.]+, about .* left/u);
      expect(stdout).not.toMatch(/left\r?\n/);
      expect(table('terminal/H.csv').values).toHaveLength(3);
    });
  },
);
