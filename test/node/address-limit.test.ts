import { join } from 'node:path';
import { FIXTURES } from '../io/support.js';
import { CLI, ROOT, workspace } from '../support/processes.js';

const { start } = workspace();
const limited = (...args: string[]) =>
  start('sh', ['-c', 'ulimit -v 3000000; exec "$@"', 'sh', process.execPath, ...args]);
const CELLS = join(FIXTURES, 'v07.h5ad.gz');

(process.platform === 'linux' ? describe : describe.skip)('under ulimit -v', () => {
  test('the command fits an HDF5 file on the fused kernels, and surveys it', async () => {
    const fit = await limited(CLI, 'fit', CELLS, '--rank=2', '--threads=16', '--json').ended;
    expect(JSON.parse(fit.stdout)).toMatchObject({ kernels: 'fused', stopReason: 'converged' });
    const flags = ['--ranks=1-2', '--restarts=2', '--folds=2', '--workers=16', '--out=survey'];
    expect((await limited(CLI, 'survey', CELLS, ...flags).ended).code).toBe(0);
    expect((await limited(CLI, 'fit').ended).code).toBe(2);
  });

  test.each([
    ['SIGINT', 130],
    ['SIGKILL', null],
  ] as const)('%s reaches the fit', async (signal, code) => {
    const flags = ['--rank=2', '--tolerance=0', '--max-iterations=999999999', `--out=${signal}`];
    const fit = limited(CLI, 'fit', CELLS, ...flags);
    await fit.waitFor(/iteration \d/);
    // It has ended only once every process has closed its output.
    expect((await fit.stop(signal)).code).toBe(code);
  });

  test('a program fits on the graph, and is told the limit and the remedy', async () => {
    const script = `
      const { factorize, nmfCodes } = require(${JSON.stringify(ROOT)});
      const { readMatrix } = require(${JSON.stringify(join(ROOT, 'dist/cjs/node'))});
      const tf = require(${JSON.stringify(require.resolve('@tensorflow/tfjs'))});
      factorize([[1, 2], [2, 4]], { rank: 1, onWarning() {} }).then(async (fit) => {
        const codes = nmfCodes(tf.tensor([[2, 6]]), tf.tensor([[1], [3]])).dataSync()[0];
        const error = await readMatrix(${JSON.stringify(CELLS)}).catch(String);
        console.log(JSON.stringify({ ...fit, W: 0, H: 0, codes, error }));
      });`;
    const { stdout, stderr } = await limited('-e', script).ended;
    expect(stderr).not.toContain('Error');
    const result = JSON.parse(stdout);
    const message = expect.stringMatching(/\(ulimit -v\) is 2.86 GiB.*--disable-wasm-trap-handler/);
    expect(result).toMatchObject({
      kernels: 'graph',
      cost: expect.closeTo(0),
      codes: expect.closeTo(2),
      diagnostics: [{ code: 'address-limit', message }],
      error: message,
    });
  });
});
