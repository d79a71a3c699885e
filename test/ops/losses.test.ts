import * as tf from '@tensorflow/tfjs';
import { lossOf } from '../../src/objective/losses/index.js';
import {
  klLoss,
  NMF,
  nmfCodes,
  nmfHamburger,
  nmfLayer,
  nmfLoss,
  nmfStep,
} from '../../src/index.js';
import { FLATTEST } from '../../src/solvers/implicit-constants.js';
import { take } from '../estimator/support.js';
import { makeProblem, relativeError } from '../support/problems.js';
import { dot, table, total, transpose, type Rows } from '../support/reference.js';
import { bestCodeUnder, cosine, differences } from './reference.js';
import {
  AWKWARD,
  differentiate,
  NEAR_A_JUMP,
  notFinite,
  onCpuBackends,
  outcome,
  weightsFor,
} from './support.js';

function problem(count: number, features: number, rank: number) {
  const { V, W } = makeProblem(features, count, rank, 3);
  return { X: transpose(V), W: W.map((row) => row.map((w) => Math.fround(w ** 4))) };
}

const COSTS = [
  { loss: 2 },
  { loss: 2, l2H: 0.8 },
  { loss: 2, l1H: 2, l2H: 0.8 },
  { loss: 1.5 },
  { loss: 1, l1H: 0.2, l2H: 0.8 },
  { loss: 0.5, l1H: 0.3 },
  { loss: 0 },
  { loss: 0, l2H: 0.3 },
];

test.each(COSTS)('codes and gradients match float64 finite differences: %j', async (options) => {
  await tf.setBackend('cpu');
  const cost = { ...options, beta: options.loss };
  const { X, W } = problem(2, 12, 4);
  const G = weightsFor(X, W);
  const best = X.map((v) => bestCodeUnder(cost, v, W));
  const output = (X: Rows, W: Rows) =>
    total(X.map((v, t) => dot(G[t], bestCodeUnder(cost, v, W, best[t]))));
  const expected = [best, differences(X, (X) => output(X, W)), differences(W, (W) => output(X, W))];
  for (const method of [{}, { kernels: 'graph' }, { solver: 'mu' }]) {
    outcome(X, W, { ...options, ...method }).forEach((actual, k) => {
      expect(cosine(actual, expected[k])).toBeGreaterThan(0.99);
    });
  }
  outcome(X, W, { ...options, iterations: 60 }).forEach((actual, k) => {
    expect(relativeError(actual, expected[k])).toBeLessThan(5e-3);
  });
});

onCpuBackends(() => {
  test.each(COSTS)('fused equals graph: %j', (cost) => {
    const { X, W } = problem(35, 37, 5);
    for (const solver of ['coupled', 'mu']) {
      const [fused, graph] = ['auto', 'graph'].map((kernels) =>
        outcome(X, W, { ...cost, solver, iterations: 4, kernels }),
      );
      fused.forEach((actual, k) => expect(relativeError(actual, graph[k])).toBeLessThan(2e-3));
    }
  });

  test.each(['auto', 'graph'])('a code near a jump has a short gradient: %s', (kernels) => {
    const { samples, dictionary, upstream } = NEAR_A_JUMP;
    const options = { loss: 0, kernels } as any;
    const [slopes] = tf.tidy(() => {
      const codes = (x) => nmfCodes(x, tf.tensor(dictionary), options);
      return tf.grad(codes)(tf.tensor(samples), tf.tensor(upstream)).arraySync() as Rows;
    });
    // The curvature is a fiftieth of the expected one. The exact slope is 62.5, the expected 1.25.
    expect(slopes[0] / (1.25 / FLATTEST)).toBeCloseTo(1, 1);
  });

  const takingZeros = COSTS.filter(({ loss }) => loss !== 0);
  test.each(takingZeros)('all is finite at zeros, twins and lone entries: %j', (cost) => {
    const { X, W } = AWKWARD;
    for (const kernels of ['auto', 'graph']) {
      for (const solver of ['coupled', 'mu']) {
        const [codes, ...gradients] = outcome(X, W, { ...cost, kernels, solver, iterations: 4 });
        expect(notFinite([codes, gradients])).toEqual([]);
        expect([...codes[0], ...codes.map((code) => code[1])]).toEqual(Array(11).fill(0));
      }
    }
  });

  test.each([0, 0.3, 1.5, 2])('nmfLoss(%d) is the divergence, with its gradients', (beta) => {
    const [{ X: V }, Z] = [problem(2, 5, 2), table(2, 5, (t, n) => 0.3 + t + n / 2)];
    const costs = (V: Rows, Z: Rows) =>
      V.map((row, t) => total(row.map((v, n) => lossOf(beta).value(v, Z[t][n]))));
    const expected = [
      costs(V, Z),
      differences(V, (V) => total(costs(V, Z))),
      differences(Z, (Z) => total(costs(V, Z))),
    ];
    differentiate(nmfLoss(beta), [V, Z], [1, 1]).forEach((actual, k) =>
      expect(relativeError(actual, expected[k])).toBeLessThan(1e-5),
    );
    const zeros = [
      [
        [0, 0, 0],
        [0, 3, 0],
      ],
      [
        [0, 1, 0],
        [0, 0, 2],
      ],
    ];
    expect(notFinite(differentiate(nmfLoss(beta), zeros, [1, 1]))).toEqual([]);
  });
});

test("a layer adapts under its loss, gives the estimator's codes, and saves both options", async () => {
  const { X } = problem(20, 8, 2);
  const options = { rank: 2, loss: 'itakura-saito', l2H: 0.01 } as const;
  const layer = nmfLayer({ ...options, iterations: 20, inputShape: [8] });
  await layer.adapt(tf.tensor(X), { threads: 1 });
  const components = await take(layer.getComponents());
  const plain = await new NMF({ rank: 2, loss: options.loss, threads: 1 }).fit(X);
  expect(relativeError(components, await take(plain.components))).toBeLessThan(1e-4);

  const nmf = await new NMF({ ...options, init: { components }, fixed: true, threads: 1 }).fit(X);
  const model = tf.sequential({ layers: [layer] });
  const codes = await take(model.predict(tf.tensor(X)) as tf.Tensor2D);
  expect(relativeError(codes, await take(await nmf.transform(X)))).toBeLessThan(5e-3);

  let saved;
  await model.save(tf.io.withSaveHandler(async (given) => (saved = given) as any));
  const loaded = await tf.loadLayersModel(tf.io.fromMemory(saved));
  expect(loaded.layers[0].getConfig()).toMatchObject({ loss: options.loss, codeRidge: 0.01 });
  expect(await take(loaded.predict(tf.tensor(X)) as tf.Tensor2D)).toEqual(codes);
  expect(Object.keys(nmfLayer({ rank: 2, loss: 'kl' }).getConfig())).not.toContain('loss');
  await expect(layer.adapt(tf.tensor(X.with(1, X[1].with(2, 0))))).rejects.toThrow('a zero');
});

test('a loss is refused where it is not offered', () => {
  const x = tf.ones([2, 2]);
  expect(() => nmfCodes(x, x, { loss: 2, solver: 'dna' })).toThrow("Use 'coupled' or 'mu'");
  expect(() => nmfLayer({ rank: 2, l2H: 1, gradient: 'unrolled' })).toThrow("Use 'implicit'");
  expect(() => nmfStep(x, x, x, { loss: 2 } as any)).toThrow('always uses the KL loss');
  expect(() => nmfHamburger({ rank: 2, l2H: 1 } as any)).toThrow('always uses the KL loss');
  expect(() => nmfLoss(3)).toThrow('a number from 0 to 2; got 3');
  expect(nmfLoss('kl')).toBe(klLoss);
});

test('a zero under Itakura–Saito is refused, with the way out', () =>
  tf.tidy(() => {
    const encode = () => nmfCodes(tf.tensor2d([2, 1, 3, 0], [2, 2]), tf.ones([2, 1]), { loss: 0 });
    expect(encode).toThrow(/Feature 1 of sample 1 is not above 0.*Add a small floor/);
  }));
