import { createRandom } from '../../src/util/random.js';
import { referenceCost } from '../support/losses.js';
import { fit, toSparse } from '../support/problems.js';
import { table } from '../support/reference.js';

/** So thin that some component comes to lie almost wholly in the gaps. */
function thinWithGaps(seed: number) {
  const random = createRandom(seed);
  return table(3, 40, () => (random() < 0.15 ? NaN : random() < 0.2 ? 1 + 4 * random() : 0));
}

test.each([
  ['auto', 30],
  ['graph', 4],
])('a sparse Frobenius fit does not run away in its gaps, with %s kernels', async (kernels, n) => {
  let wild = 0;
  for (let seed = 0; seed < n; seed++) {
    const V = thinWithGaps(seed);
    const options = { rank: 2, loss: 'frobenius', missing: 'nan', maxIterations: 60, kernels };
    const { W, H, cost, history, diagnostics } = await fit(toSparse(V), options);
    const isWild = diagnostics.some(({ code }) => code === 'wild-imputation');
    wild += +isWild;
    expect(cost).toBeLessThanOrEqual(history[1]);
    expect(Math.abs(referenceCost(V, W, H, options) / cost - 1)).toBeLessThan(isWild ? 0.05 : 1e-3);
  }
  expect(wild).toBeGreaterThan(0);
});

test.each(['kl', 'frobenius', 1.5])('zeros alone give a model of zeros under %s', async (loss) => {
  const init = { W: [[1], [2]] };
  const options = { rank: 3, loss, init, fixed: { W: true }, l1W: 1, l1H: 1, maxIterations: 80 };
  const zeros = table(2, 3, () => 0);
  const { H, cost } = await fit(zeros, options);
  expect(cost).toBeCloseTo(3);
  expect(Math.max(...H.flat())).toBeLessThan(1e-9);
});

test('under a small β, the cost is that of the factors once L1 has switched entries off', async () => {
  const V = thinWithGaps(1);
  const options = { rank: 5, loss: 0.3, missing: 'nan', l1W: 0.01, l1H: 0.01 };
  const { W, H, cost } = await fit(V, options);
  expect(H.flat()).toContain(0);
  expect(cost / referenceCost(V, W, H, options)).toBeCloseTo(1, 3);
});
