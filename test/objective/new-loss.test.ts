// The recipe "To add a loss" of docs/architecture.md, for one that the fused kernels lack.
import { NMF, nmfLayer } from '../../src/index.js';
import { makeProblem, fit, toSparse } from '../support/problems.js';
import { multiply, total, transpose } from '../support/reference.js';

jest.mock('../../src/objective/losses/index.js', () => {
  const losses = jest.requireActual('../../src/objective/losses/index.js');
  const withSize = (r: number) => ({
    ...losses.LOSSES.kl,
    name: 'saturating',
    value: (v, z) => (v && v * Math.log(v / z)) - (v + r) * Math.log((v + r) / (z + r)),
    pos: (z) => r / (z + r),
    graph: {
      value: ({ add, sub, mul, div, log }, v, z) =>
        sub(mul(v, log(div(v, z))), mul(add(v, r), log(div(add(v, r), add(z, r))))),
      pos: ({ add, mul, power }, z) => mul(power(add(z, r), -1), r),
    },
    scaled: (scale) => withSize(r * scale),
    ...{ isBetaDivergence: false, isFused: false, usesKlKernels: false, skipsZeros: false },
    ...{ isConvex: false, isPoisson: false, dispersion: undefined },
  });
  losses.LOSSES.saturating = withSize(2);
  return losses;
});

const loss: any = 'saturating';
const V = makeProblem(15, 12, 3).V.map((row) => row.map((v) => Math.round(10 * v)));

function costOf(W, H) {
  const { value } = require('../../src/objective/losses/index.js').lossOf(loss);
  return total(multiply(W, H).flatMap((row, n) => row.map((z, t) => value(V[n][t], z))));
}

test.each(['coupled', 'mu'])('%s fits it as a graph, and better than KL does', async (solver) => {
  const { W, H, cost, history, kernels } = await fit(toSparse(V), { rank: 2, loss, solver });
  expect(kernels).toBe('graph');
  expect(cost / costOf(W, H)).toBeCloseTo(1, 4);
  expect(history.every((next, k) => !k || next <= history[k - 1] * (1 + 1e-5))).toBe(true);
  const poisson = await fit(V, { rank: 2, solver });
  expect(cost).toBeLessThan(0.99 * costOf(poisson.W, poisson.H));
});

test('a model keeps it, and a layer refuses it', async () => {
  const X = transpose(V);
  const nmf = await new NMF({ rank: 2, loss, onWarning() {} }).fit(X);
  const copy = NMF.fromBytes(nmf.toBytes());
  expect(copy.loss).toBe(loss);
  expect(await copy.score(X)).toEqual(await nmf.score(X));
  expect(() => nmfLayer({ rank: 2, loss })).toThrow('A layer needs a β-divergence');
});
