import * as tf from '@tensorflow/tfjs';
import { VERSION } from '../../src/model/container.js';
import { LOSSES, lossOf } from '../../src/objective/losses/index.js';
import { PENALTY_OPTIONS } from '../../src/objective/penalties/index.js';
import { rowsWhere } from '../../src/options/select.js';
import { OPS } from '../../src/solvers/entrywise.js';
import { relativeError } from '../support/problems.js';

const V = [0.2, 0.5, 3, 7, 40];
const Z = [1.5, 0.1, 2, 9, 11];
const entries = (f) => V.map((v, k) => f(v, Z[k]));

describe.each([...Object.keys(LOSSES), 0.3, 0.7, 1.5])('the loss %p', (name: any) => {
  const loss = lossOf(name, 0.3);

  test('has the slope pos · (1 − v/z)', () => {
    const slopes = entries((v, z) => (loss.value(v, z + 1e-6) - loss.value(v, z - 1e-6)) / 2e-6);
    expect(
      relativeError(
        slopes,
        entries((v, z) => loss.pos(z) * (1 - v / z)),
      ),
    ).toBeLessThan(1e-6);
    expect(loss.value(3, 3)).toBe(0);
  });

  test('is the same on tensors', () => {
    const run = (f) => tf.tidy(() => f(tf.tensor(V), tf.tensor(Z)).arraySync());
    const [value, pos] = [
      run((v, z) => loss.graph.value(OPS, v, z)),
      run((_, z) => loss.graph.pos(OPS, z)),
    ];
    expect(relativeError(value, entries(loss.value))).toBeLessThan(1e-5);
    expect(relativeError(pos, Z.map(loss.pos))).toBeLessThan(1e-5);
  });

  test('scales by its degree', () => {
    const scaled = entries((v, z) => (loss.scaled?.(4) ?? loss).value(4 * v, 4 * z));
    expect(
      relativeError(
        scaled,
        entries((v, z) => 4 ** loss.degree * loss.value(v, z)),
      ),
    ).toBeLessThan(1e-12);
  });

  test('is finite at zeros just where it says so', () => {
    const finite = [loss.value(0, 2), loss.value(2, 0)].map(Number.isFinite);
    expect(finite).toEqual([loss.allowsZeros, loss.allowsZeroModel]);
  });
});

test.each(PENALTY_OPTIONS)('the terms of $option give its value', ({ value, terms }) => {
  expect(V.map(value)).toEqual(V.map((x) => terms.linear * x + (terms.quadratic * x * x) / 2));
});

test('this release reads every version that an option needs', () => {
  expect(rowsWhere((row) => row.saved > VERSION)).toEqual([]);
});
