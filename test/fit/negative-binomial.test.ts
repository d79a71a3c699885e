import * as tf from '@tensorflow/tfjs';
import { plantTumours } from '../../scripts/bench/truth.cjs';
import { explain, factorize, nmfLayer } from '../../src/index.js';
import { fit, toSparse } from '../support/problems.js';
import { multiply, table, total, transpose } from '../support/reference.js';

const loss = 'negative-binomial';
const plant = (design) => {
  const { X, parts, shares } = plantTumours({ seed: 1, count: 60, rank: 3, ...design });
  return { V: transpose(X), W: transpose(parts), shares };
};
const { V } = plant({ dispersion: 0.1, present: 0.4 });

function costOf(data, { W, H }, { dispersion, logH = 0, l1W = 0, l1H = 0 }) {
  const r = 1 / dispersion;
  const entry = (v, z) =>
    (v && v * Math.log(v / z)) - (dispersion ? (v + r) * Math.log((v + r) / (z + r)) : v - z);
  const sums = (rows) => transpose(rows).map((column) => total(column.filter((v) => v >= 0)));
  const [sizes, totals] = [sums(W), sums(data)];
  const losses = multiply(W, H).flatMap((row, n) =>
    row.map((z, t) => (data[n][t] >= 0 ? entry(data[n][t], z) : 0)),
  );
  const logs = H.flatMap((row, k) =>
    row.map((h, t) => totals[t] && Math.log1p((200 * h * sizes[k]) / totals[t])),
  );
  return total(losses) + logH * total(logs) + l1W * total(W.flat()) + l1H * total(H.flat());
}

const edited = (change) => table(V.length, V[0].length, (n, t) => change(V[n][t], n, t));

describe.each(['auto', 'graph'])('with the kernels %s', (kernels) => {
  test.each([
    ['coupled', { dispersion: 0.1 }, V],
    ['mu', { dispersion: 0.1 }, V],
    ['a tiny dispersion', { dispersion: 1e-7 }, V],
    ['counts in the millions', { dispersion: 0.1 }, edited((v) => v * 1e4)],
    ['the log penalty', { dispersion: 0.1, logH: 2 }, V],
    ['mu and the log penalty', { dispersion: 0.1, logH: 2 }, V],
    ['the log penalty under Poisson noise', { dispersion: 0, logH: 2 }, V],
    ['the log and L1 penalties', { dispersion: 0.1, logH: 2, l1W: 0.01, l1H: 0.01 }, V],
    [
      'gaps and an empty sample',
      { dispersion: 0.1, logH: 2, missing: 'nan' },
      edited((v, n, t) => (t === 3 ? 0 : (n + 3 * t) % 7 ? v : NaN)),
    ],
  ])('the cost is true and never rises: %s', async (name, options, data) => {
    const solver = name.startsWith('mu') ? 'mu' : 'coupled';
    const before = tf.memory().numTensors;
    const result = await fit(data, {
      rank: 3,
      loss,
      solver,
      kernels,
      maxIterations: 12,
      ...options,
    });
    expect(result.kernels).toBe(kernels === 'auto' ? 'fused' : 'graph');
    expect(result.cost / costOf(data, result, options)).toBeCloseTo(1, 3);
    const { history } = result;
    expect(history.filter((next, k) => next > history[k - 1] * (1 + 2e-5))).toEqual([]);
    expect(tf.memory().numTensors).toBe(before);
  });
});

test('with no dispersion it is KL, and sparse data gives the fit of dense data', async () => {
  const options = { rank: 3, maxIterations: 5 };
  expect((await fit(V, { ...options, loss, dispersion: 0 })).W).toEqual((await fit(V, options)).W);
  const [sparse, dense] = [
    await fit(toSparse(V), { ...options, loss }),
    await fit(V, { ...options, loss }),
  ];
  expect(sparse.history).toEqual(dense.history);
});

test.each([0, 0.02, 0.3])(
  'a dispersion of %p is estimated, with W free or fixed',
  async (dispersion) => {
    const { V, W } = plant({ dispersion });
    for (const start of [{}, { init: { W }, fixed: { W: true } }]) {
      const result = await fit(V, { rank: 3, loss, ...start });
      expect(Math.abs(result.dispersion - dispersion)).toBeLessThan(0.15 * dispersion + 1e-3);
      expect((await explain(V, result)).cost / result.cost).toBeCloseTo(1, 3);
    }
  },
);

test('the log penalty gives exact zeros to absent components, whatever the scale of W', async () => {
  const { V, W, shares } = plant({ dispersion: 0.05, present: 0.3 });
  const zerosOf = async (logH, scale) => {
    const init = { W: W.map((row) => row.map((w, r) => w * scale ** r)) };
    const { H } = await fit(V, { rank: 3, loss, logH, init, fixed: { W: true } });
    return transpose(H)
      .flat()
      .map((h) => h === 0);
  };
  const [zeros, absent] = [await zerosOf(2, 1), shares.flat().map((share) => share === 0)];
  const lost = shares.flat().filter((_, k) => zeros[k]);
  expect(lost.length).toBeGreaterThan(0.7 * absent.filter(Boolean).length);
  expect(Math.max(...lost)).toBe(0);
  expect(await zerosOf(2, 1000)).toEqual(zeros);
  expect(await zerosOf(0, 1)).not.toContain(true);
});

test('what it assumes or cannot do is said', async () => {
  const { diagnostics } = await fit(
    edited((v) => v / 7),
    { rank: 2, loss },
  );
  expect(diagnostics.map(({ code }) => code)).toEqual(['not-counts']);
  const refusal = (options) => expect(factorize(V, { rank: 2, ...options })).rejects;
  await refusal({ dispersion: 0.1 }).toThrow("dispersion is for the loss 'negative-binomial'");
  await refusal({ loss, dispersion: -1 }).toThrow('dispersion must be a finite number, 0 or more');
  await refusal({ loss, solver: 'dna' }).toThrow("The solver 'dna' is for the KL loss");
  await refusal({ logH: 1, weights: V }).toThrow('Weights cannot be used with logH');
  expect(() => nmfLayer({ rank: 2, loss })).toThrow('A layer needs a β-divergence');
  expect(() => nmfLayer({ rank: 2, logH: 1 } as any)).toThrow("There is no option 'logH'");
});
