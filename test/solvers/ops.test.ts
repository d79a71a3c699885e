import * as tf from '@tensorflow/tfjs';
import { multiply, transpose } from '../../src/solvers/ops.js';
import { useBestBackend } from '../../src/node/backends/index.js';

const LONG = 2 ** 18 + 3;

beforeAll(() => useBestBackend({ backend: 'wasm' }));

// Small whole numbers, so that sums are exact in any order.
const digits = (rows: number, columns: number) =>
  tf.tensor2d(
    new Float32Array(rows * columns).map((_, k) => k % 5),
    [rows, columns],
  );

function expectSame(compute: () => [tf.Tensor, tf.Tensor]) {
  tf.tidy(() => {
    const [actual, expected] = compute();
    expect(actual.shape).toEqual(expected.shape);
    expect(tf.all(tf.equal(actual, expected)).arraySync()).toBe(1);
  });
}

test.each([
  [LONG, 2, 2],
  [2, LONG, 2],
  [2, 2, LONG],
])('a product of %i×%i×%i, made in halves, equals the whole', (rows, inner, columns) => {
  expectSame(() => {
    const [a, b] = [digits(rows, inner), digits(inner, columns)];
    return [multiply(a, b), tf.matMul(a, b)];
  });
});

test('a long transpose equals the plain one', () => {
  expectSame(() => [transpose(digits(LONG, 2)), tf.transpose(digits(LONG, 2))]);
});
