import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { nmfCodes } from '../../src/index.js';
import { forbidLeaks } from '../estimator/support.js';
import { table, type Rows } from '../support/reference.js';

/** Runs `suite` on each of the CPU backends, with no leak allowed. */
export function onCpuBackends(suite: (backend: string) => void) {
  describe.each(['cpu', 'wasm'])('%s', (backend) => {
    beforeAll(async () => expect(await tf.setBackend(backend)).toBe(true));
    forbidLeaks();
    suite(backend);
  });
}

/** f's value, then the gradient of Σ weights · f to each input, as arrays. */
export function differentiate(f: (...xs: any[]) => tf.Tensor, inputs: any[], weights: any): any[] {
  return tf.tidy(() => {
    const xs = inputs.map((input) => tf.tensor(input));
    const { value, grads } = tf.valueAndGrads(f)(xs, tf.tensor(weights));
    return [value, ...grads].map((tensor) => tensor.arraySync());
  });
}

export const notFinite = (values: any[]) => values.flat(4).filter((x) => !Number.isFinite(x));

export const weightsFor = (X: Rows, W: Rows) =>
  table(X.length, W[0].length, (t, r) => Math.sin(t + 7 * r));

/** The codes of X in W, and their gradients. */
export const outcome = (X: Rows, W: Rows, options = {}, weights = weightsFor(X, W)) =>
  differentiate((x, w) => nmfCodes(x, w, options), [X, W], weights);

/** An empty feature, an empty component and two equal ones, and samples from empty to huge. */
export const AWKWARD = {
  W: [
    [1, 0, 0, 1, 1e-9],
    [0, 0, 3, 0, 0],
    [2, 0, 1, 2, 1],
    [0, 0, 0, 0, 0],
  ],
  X: [
    [0, 0, 0, 0],
    [0, 0, 0, 5],
    [1, 0, 0, 0],
    [-1, 2, 0, 3],
    [1e-25, 0, 1e-25, 0],
    [1e15, 0, 1, 0],
  ],
};

/**
 * Two components that mirror each other, and a sample that they explain alike. Under Itakura–Saito
 * the cost is all but flat along their difference, since the entries that tell them apart are half their model.
 */
export const NEAR_A_JUMP = {
  samples: [[0.51, 0.51, 1.49, 1.49]],
  dictionary: [
    [0.9, 0.1],
    [0.1, 0.9],
    [0.5, 0.5],
    [0.5, 0.5],
  ],
  codes: [[1, 1]],
  upstream: [[1, -1]],
};
