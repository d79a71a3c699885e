// Fits whose cost is tiny against the data.
import { generator } from '../../scripts/bench/spectra.cjs';
import { forbidLeaks } from '../estimator/support.js';
import { fit, toSparse } from '../support/problems.js';
import { cost, multiply, table } from '../support/reference.js';

forbidLeaks();

/** Rank 4 with noise of 0.01. The planted factors' cost bounds the least cost from above. */
function plant(seed: number, loss: number, entry: (draw: number, row: number) => number) {
  const random = generator(seed);
  const [W, H] = [table(40, 4, (n) => entry(random() ** 4, n)), table(4, 50, () => random() ** 3)];
  const noisy = (z) => Math.fround(Math.max(z + 0.01 * z ** (1 - loss / 2) * random.normal(), 0));
  const V = multiply(W, H).map((row) => row.map(noisy));
  return { V, bound: cost(V, W, H, { loss }) };
}

describe.each([1, 2])('on a baseline, under β = %i', (loss) => {
  test.each([
    [5, 'dense', 'auto'],
    [50, 'dense', 'auto'],
    [50, 'sparse', 'auto'],
    [200, 'sparse', 'auto'],
    [20, loss === 1 ? 'dense' : 'sparse', 'graph'],
  ])(
    'of %i, %s data on kernels %s reaches the planted cost, and reports its own',
    async (baseline, form, kernels) => {
      for (const seed of kernels === 'graph' ? [1] : [1, 2, 3]) {
        const { V, bound } = plant(seed, loss, (draw) => baseline + draw);
        const result = await fit(form === 'dense' ? V : toSparse(V), { rank: 4, loss, kernels });
        const reached = cost(V, result.W, result.H, { loss });
        expect(reached).toBeLessThan(bound);
        expect(result.cost / reached).toBeCloseTo(1, 2);
        if (kernels === 'auto') expect(result.warnings).toEqual([]);
      }
    },
  );

  test('with one heavy row, no fit stops far short without a word', async () => {
    for (let seed = 1; seed <= 6; seed++) {
      const { V, bound } = plant(seed, loss, (draw, row) => (row ? draw : 1000 * draw));
      const { W, H, warnings } = await fit(V, { rank: 4, loss });
      expect(warnings.length > 0 || cost(V, W, H, { loss }) < bound).toBe(true);
    }
  });
});

describe.each(['dense', 'sparse', 'very sparse'])('under Frobenius, on %s counts', (form) => {
  const random = generator(1);
  const Z = multiply(
    table(120, 3, () => random() ** 8),
    table(3, 200, () => 10 * random() ** 8),
  );
  const counts = Z.map((row) => row.map((z) => Math.floor(z * 2 * random())));
  // Empty rows leave the fit as it is, and make the matrix too sparse to unpack.
  if (form === 'very sparse') counts.push(...table(600, 200, () => 0));
  const options = { loss: 'frobenius' };
  const fitOf = (V, rank) => fit(form === 'dense' ? V : toSparse(V), { ...options, rank });

  test.each([1e3, 1e4, 1e5, 1e7])(
    'an entry of %d takes one component, and spoils nothing',
    async (size) => {
      const right = (await fitOf(counts, 3)).cost;
      const V = counts.map((row, n) => row.map((v, t) => (n === 3 && t === 5 ? size : v)));
      const result = await fitOf(V, 4);
      const reached = cost(V, result.W, result.H, options);
      expect(reached).toBeLessThan(1.02 * right);
      expect(result.cost / reached).toBeCloseTo(1, 2);
    },
  );
});
