// Ill-conditioned problems from seeds, against an exact solver in float64.
import * as tf from '@tensorflow/tfjs';
import { exactCode, plantSpectra } from '../../scripts/bench/spectra.cjs';
import { NMF, nmfCodes, nmfLayer } from '../../src/index.js';
import { kl } from '../../src/objective/losses/kl.js';
import { frobenius } from '../../src/objective/losses/frobenius.js';
import { conditionsOf } from '../../src/solvers/conditioning.js';
import { forbidLeaks, take } from '../estimator/support.js';
import { toSparse } from '../support/problems.js';

forbidLeaks();

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());

const gap = (codes, exact) =>
  Math.max(...exact.flatMap((code, t) => code.map((h, r) => Math.abs(codes[t][r] - h))));

function modelOf({ components }, options = {}) {
  const diagnostics = [];
  const given = { rank: components.length, init: { components }, fixed: true };
  const nmf = new NMF({ ...given, ...options, onDiagnostic: (it) => diagnostics.push(it) });
  return { nmf, diagnostics };
}

/** Each gives the codes, and whether it warned. */
const WAYS = {
  async transform(problem, options, X = problem.X) {
    const { nmf, diagnostics } = modelOf(problem, options);
    const codes = await take(nmf.transform(X));
    nmf.dispose();
    return [codes, diagnostics.length > 0];
  },
  'transform of sparse data': (problem, options) =>
    WAYS.transform(problem, options, toSparse(problem.X)),
  async nmfCodes({ X, W }, options) {
    warn.mockClear();
    const codes = tf.tidy(() => nmfCodes(tf.tensor(X), tf.tensor(W), options).arraySync());
    return [codes, warn.mock.calls.length > 0];
  },
};

const SHAPES = [3, 5, 8, 12].flatMap((rank) =>
  [0.4, 1, 1.5].flatMap((width) => [0, 1, 10, 50].map((baseline) => ({ rank, width, baseline }))),
);

describe.each([1, 1.5, 2])('under β = %d', (loss) => {
  const problems = SHAPES.map((shape, k) => {
    const given = {
      ...shape,
      seed: 1000 * loss + k,
      noise: [0, 0.01, 0.2][k % 3],
      samples: 4,
      features: 100,
    };
    const problem = plantSpectra(given);
    return { given, problem, exact: problem.X.map((v) => exactCode(problem.W, v, loss)) };
  });

  test.each(Object.keys(WAYS))(
    '%s is right to 0.01 or warns, which only many bands on a high baseline do',
    async (way) => {
      for (const { given, problem, exact } of problems) {
        const [codes, hasWarned] = await WAYS[way](problem, { loss });
        const mayWarn = given.rank * given.width * given.baseline > 100;
        expect([given, hasWarned ? mayWarn : gap(codes, exact) < 0.01]).toEqual([given, true]);
      }
    },
  );

  test.each(['transform', 'nmfCodes'])('so is %s on the graph', async (way) => {
    for (const { given, problem, exact } of problems.filter((_, k) => [3, 20, 30].includes(k))) {
      const [codes, hasWarned] = await WAYS[way](problem, { loss, kernels: 'graph' });
      expect([given, hasWarned, gap(codes, exact) < 0.01]).toEqual([given, false, true]);
    }
  });

  test('with missing values the codes are right or warned of', async () => {
    for (const { given, problem } of problems) {
      const weights = problem.W.map((_, n) => +(n % 7 > 0));
      const X = problem.X.map((v) => v.map((value, n) => (weights[n] ? value : NaN)));
      const exact = problem.X.map((v) => exactCode(problem.W, v, loss, weights));
      const [codes, hasWarned] = await WAYS.transform(problem, { loss, missing: 'nan' }, X);
      expect([given, hasWarned || gap(codes, exact) < 0.01]).toEqual([given, true]);
    }
  });
});

describe('the warnings', () => {
  const problem = plantSpectra({ seed: 1, rank: 3, width: 0.4, baseline: 3 });

  test.each(['transform', 'score', 'explain'])(
    '%s says when it runs out of iterations',
    async (call) => {
      const { nmf, diagnostics } = modelOf(problem, { transformIterations: 1 });
      tf.dispose(await nmf[call](problem.X));
      nmf.dispose();
      expect(diagnostics).toMatchObject([
        { code: 'not-converged', message: expect.stringContaining('Raise transformIterations.') },
      ]);
    },
  );

  test('name the components that are mixes of one another', async () => {
    const [a, b, c] = plantSpectra({ seed: 1, rank: 3, width: 0.4, baseline: 0 }).components;
    const { nmf, diagnostics } = modelOf({ components: [a, b, c, a.map((x, n) => x + c[n])] });
    await take(nmf.transform(problem.X));
    nmf.dispose();
    expect(diagnostics).toMatchObject([
      { code: 'ill-conditioned', details: { components: [0, 2, 3] } },
    ]);
  });

  test('a layer looks again when its components are set, and says so if its solver will not do', async () => {
    const steep = plantSpectra({ seed: 2, rank: 3, width: 0.4, baseline: 50 });
    const exact = steep.X.map((v) => exactCode(steep.W, v, 1));
    const layers = [{}, { solver: 'mu' }].map((options) => nmfLayer({ rank: 3, ...options }));
    const run = (layer) => tf.tidy(() => layer.apply(tf.tensor(steep.X)).arraySync());
    layers.forEach(run);
    for (const layer of layers) await layer.setComponents(steep.components);
    expect(gap(run(layers[0]), exact)).toBeLessThan(1e-3);
    expect(warn).not.toHaveBeenCalled();
    layers.forEach(run);
    layers.forEach(run);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('The coupled solver')]]);
    layers.forEach((layer) => layer.dispose());
  });
});

test.each([40, 4000])('the condition of %i lines is near that of their correlations', (lines) => {
  // Each component is 1 on a quarter of the lines, over a baseline b: C has two eigenvalues.
  for (const b of [0, 1, 100]) {
    const values = new Float32Array(4 * lines).map((_, k) => b + +((k >> 2) % 4 === k % 4));
    for (const loss of [kl, frobenius]) {
      const ratio =
        Math.max(...conditionsOf({ shape: [lines, 4], values }, loss)) / (4 * b + 1) ** 2;
      expect(Math.abs(Math.log(ratio))).toBeLessThan(lines > 40 ? 0.4 : 1e-4);
    }
  }
});
