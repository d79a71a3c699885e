import { NMF } from '../../src/index.js';
import { take } from '../estimator/support.js';
import { fit, makeProblem, relativeError, toSparse } from '../support/problems.js';
import { transpose } from '../support/reference.js';

const { V, W, H } = makeProblem(12, 9, 3);

describe('a feature that no fixed component has', () => {
  const known = W.map((row, n) => (n === 4 ? [0, 0, 0] : row));
  const options = { rank: 3, init: { W: known }, fixed: { W: true } };
  const blanked = V.map((row, n) => row.map((v) => (n === 4 ? 0 : v)));

  test.each([V, toSparse(V)].map((data) => [data]))('is left out and named', async (data) => {
    const [result, expected] = [await fit(data, options), await fit(blanked, options)];
    expect(result.diagnostics).toMatchObject([
      { code: 'unseen-features', details: { features: [4] } },
    ]);
    expect(expected.warnings).toEqual([]);
    expect(result.cost / expected.cost).toBeCloseTo(1, 4);
  });

  test('is treated alike by factorize, fit and transform', async () => {
    const expected = await fit(V, options);
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    const nmf = new NMF({
      rank: 3,
      init: { components: transpose(known) },
      fixed: true,
      onWarning,
    });
    const codes = await take(nmf.fitTransform(transpose(V)));
    expect(relativeError(transpose(codes), expected.H)).toBeLessThan(1e-2);
    expect(warnings).toEqual([...expected.warnings, ...expected.warnings]);
    expect(nmf.history.at(-1) / expected.cost).toBeCloseTo(1, 3);
  });

  test('has its like in a sample, when H is fixed', async () => {
    const swapped = { rank: 3, init: { H: transpose(known) }, fixed: { H: true } };
    expect((await fit(transpose(V), swapped)).diagnostics).toMatchObject([
      { code: 'unseen-samples', details: { samples: [4] } },
    ]);
  });
});

describe('a start with fewer components than the rank', () => {
  const part = W.map((row) => [row[0]]);
  const options = { rank: 3, init: { W: part }, fixed: { W: true }, maxIterations: 4 };

  test('is completed anew for each restart', async () => {
    const best = await fit(V, { ...options, restarts: 3 });
    expect(new Set(best.restartCosts).size).toBe(3);
    expect(best.W.map((row) => [row[0]])).toEqual(part);
    expect((await fit(V, { ...options, seed: best.seed })).W).toEqual(best.W);
    expect((await fit(V, { rank: 3, init: { H: [H[0]] }, fixed: { H: true } })).H[0]).toEqual(H[0]);
  });

  test('cannot fix what it does not give, or stand beside the other factor', async () => {
    await expect(fit(V, { ...options, fixed: { W: [1] } })).rejects.toThrow('components 0 to 0');
    await expect(fit(V, { ...options, init: { W: part, H } })).rejects.toThrow('needs 12×3');
  });
});
