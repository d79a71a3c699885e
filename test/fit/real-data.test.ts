import { readFileSync } from 'node:fs';
import '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs';
import { factorize } from '../../src/index.js';
import { dataPath, describeWithData, readData } from '../support/environment.js';

describeWithData('the real data sets', () => {
  beforeAll(() => tf.setBackend('wasm'));

  async function load(index: number) {
    const expected = JSON.parse(readFileSync(dataPath('expected.json'), 'utf8'))[index];
    const { matrix } = await readData(expected.file);
    const { rank, l1W, l1H } = expected;
    const costs = async (solver, maxIterations, kernels?) => {
      const options = { rank, l1W, l1H, solver, maxIterations, kernels, tolerance: 0 };
      const result = await factorize(matrix, options);
      result.dispose();
      return result.history;
    };
    return { expected, costs };
  }

  test.each([0, 1, 2, 3, 4, 5])('case %i has the expected costs', async (index) => {
    const { expected, costs } = await load(index);
    for (const kernels of expected.file === 'orl.npy' ? ['auto', 'graph'] : ['auto']) {
      for (const solver of ['mu', 'dna']) {
        const history = await costs(solver, 3, kernels);
        history.forEach((cost, i) => expect(cost / expected[solver][i]).toBeCloseTo(1, 4));
      }
    }
    const target = Math.min(...Object.values<number>(expected.mu));
    expect((await costs('coupled', 15))[15]).toBeLessThan(Math.min(target, expected.coupled[15]));
  });

  test('on ORL, DNA after 33 iterations is at or below MU after 500', async () => {
    const { expected, costs } = await load(0);
    const [dna, mu] = [await costs('dna', 33), await costs('mu', 500)];
    expect(mu[500] / expected.mu[500]).toBeCloseTo(1, 3);
    expect(dna[33]).toBeLessThanOrEqual(mu[500]);
  });
});
