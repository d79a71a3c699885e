import * as tf from '@tensorflow/tfjs';
import { nmfStep } from '../../src/index.js';
import { makeProblem, relativeError } from '../support/problems.js';
import { dot, iteration, multiply, table, type Rows } from '../support/reference.js';
import { differences } from './reference.js';
import { differentiate, notFinite, onCpuBackends } from './support.js';

const SOLVERS = ['dna', 'mu'] as const;

const stepped = (V, W, H, options) =>
  tf.tidy(() => {
    const next = nmfStep(tf.tensor(V), tf.tensor(W), tf.tensor(H), options);
    return { W: next.W.arraySync() as any, H: next.H.arraySync() as any };
  });

const model = (options) => (V, W, H) => {
  const next = nmfStep(V, W, H, options);
  return tf.matMul(next.W, next.H);
};

onCpuBackends(() => {
  describe.each(SOLVERS)('%s', (solver) => {
    test("each matrix of a batch takes the paper's iterations, whatever its scale", () => {
      const scaled = (rows: Rows, by: number) => rows.map((row) => row.map((x) => x * by));
      const batch = [1, 1e-20, 1e12].map((scale, seed) => {
        const { V, W, H } = makeProblem(7, 5, 3, seed, 0.8);
        return { V: scaled(V, scale), W, H: scaled(H, scale) };
      });
      const [V, W, H] = ['V', 'W', 'H'].map((key) => batch.map((each) => each[key]));
      const actual = stepped(V, W, H, { solver, iterations: 2 });
      batch.forEach(({ V, W, H }, k) => {
        const once = iteration(solver, V, W, H);
        const twice = iteration(solver, V, once.W, once.H);
        expect(relativeError(actual.W[k], twice.W)).toBeLessThan(1e-4);
        expect(relativeError(actual.H[k], twice.H)).toBeLessThan(1e-4);
      });
    });

    test('values and gradients match float64, with penalties', () => {
      const { V, W, H } = makeProblem(5, 4, 2, 4);
      const terms = { l1W: 0.3, l1H: 0.1 };
      const G = table(5, 4, (n, t) => Math.sin(n + 7 * t));
      const exact = (V: Rows, W: Rows, H: Rows) => {
        const next = iteration(solver, V, W, H, terms);
        return multiply(next.W, next.H);
      };
      const output = (V: Rows, W: Rows, H: Rows) => dot(G.flat(), exact(V, W, H).flat());
      const expected = [
        exact(V, W, H),
        differences(V, (V) => output(V, W, H)),
        differences(W, (W) => output(V, W, H)),
        differences(H, (H) => output(V, W, H)),
      ];
      differentiate(model({ solver, ...terms }), [V, W, H], G).forEach((actual, k) => {
        expect(relativeError(actual, expected[k])).toBeLessThan(1e-3);
      });
    });

    test('all is finite with empty lines, components and matrices', () => {
      const V = [
        [0, 0, 0],
        [0, 2, 1],
        [0, 1e-20, 5],
        [0, 3, -1],
      ];
      const W = [
        [1, 0, 1],
        [0, 0, 0],
        [1, 0, 2],
        [0, 0, 1],
      ];
      const H = [
        [1, 0, 1],
        [1, 1, 1],
        [0, 1, 0],
      ];
      const inputs = [
        [V, table(4, 3, () => 0)],
        [W, W],
        [H, H],
      ];
      expect(notFinite(differentiate(model({ solver, iterations: 3 }), inputs, [V, V]))).toEqual(
        [],
      );
    });
  });
});

test('shapes that do not fit, and the coupled solver, are refused', () => {
  const [V, W, H] = [tf.ones([2, 4, 3]), tf.ones([4, 2]), tf.ones([2, 3])];
  expect(() => nmfStep(V, W, H)).toThrow('got [2,4,3], [4,2] and [2,3]');
  expect(() => nmfStep(tf.ones([3, 4]), W, H)).toThrow('nmfStep needs V [N, T]');
  expect(() => nmfStep(V, W, H, { solver: 'coupled' } as any)).toThrow("'dna' or 'mu'");
});
