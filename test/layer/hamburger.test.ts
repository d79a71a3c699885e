import * as tf from '@tensorflow/tfjs';
import { nmfHamburger } from '../../src/index.js';
import { differentiate, notFinite, onCpuBackends } from '../ops/support.js';
import { makeProblem, relativeError } from '../support/problems.js';
import { dot, iteration, multiply, table, transpose, type Rows } from '../support/reference.js';
import { randomDictionary } from '../../src/layer/common.js';
import { differences } from '../ops/reference.js';

onCpuBackends(() => {
  test.each(['dna', 'mu'] as const)(
    '%s: each sample is factorized, and the last iteration differentiated',
    (solver) => {
      const batch = [makeProblem(6, 4, 2, 1).V, table(6, 4, () => 0), makeProblem(6, 4, 2, 2).V];
      const G = table(6, 4, (n, t) => Math.sin(n + 7 * t));
      const layer = nmfHamburger({ rank: 2, solver, iterations: 3 });
      const apply = (x) => (layer.apply(x.reshape([3, 2, 3, 4])) as tf.Tensor).reshape([3, 6, 4]);
      const [outputs, gradients] = differentiate(apply, [batch], [G, G, G]);
      expect(outputs[1]).toEqual(batch[1]);
      expect(notFinite(gradients)).toEqual([]);

      const { values } = randomDictionary(4, 2, 0);
      const bases = table(4, 2, (n, r) => values[2 * n + r]);
      for (const k of [0, 2]) {
        let start = { W: multiply(batch[k], bases), H: transpose(bases) };
        for (let done = 0; done < 2; done++) start = iteration(solver, batch[k], start.W, start.H);
        const last = (V: Rows) => {
          const { W, H } = iteration(solver, V, start.W, start.H);
          return multiply(W, H);
        };
        expect(relativeError(outputs[k], last(batch[k]))).toBeLessThan(1e-4);
        const expected = differences(batch[k], (V) => dot(G.flat(), last(V).flat()));
        expect(relativeError(gradients[k], expected)).toBeLessThan(2e-3);
      }
    },
  );
});

test('positions may vary, and an input without them is refused', () => {
  const layer = nmfHamburger({ rank: 2 });
  expect((layer.apply(tf.input({ shape: [null, 8] })) as any).shape).toEqual([null, null, 8]);
  expect((layer.apply(tf.zeros([0, 3, 8])) as tf.Tensor).shape).toEqual([0, 3, 8]);
  expect(() => layer.apply(tf.ones([3, 8]))).toThrow('with 3 axes or more; got shape [3,8]');
});
