import { devianceExplained, measureFit } from '../../src/analysis/quality.js';
import { componentSizes, sampleShares } from '../../src/analysis/shares.js';
import { topFeatures } from '../../src/analysis/top-features.js';
import { dense, near, rowsOf, sparse } from './support.js';

// prettier-ignore
const [W, H] = [[[60, 0.5], [30, 0.1], [10, 0], [0, 0.4]], [[0.1, 0, 0.02], [5, 0, 8]]];
const factors = { W: dense(W), H: dense(H) };
const total = (values) => values.reduce((a, b) => a + b, 0);

test("shares undo H's arbitrary scale, and an empty sample has none", () => {
  // prettier-ignore
  expect(rowsOf(sampleShares(factors))).toEqual(near([[2 / 3, 0, 0.2], [1 / 3, 0, 0.8]]));
  expect(componentSizes(factors)).toEqual(near([12 / 25, 13 / 25]));
});

test('distinctive features pass over one that is large everywhere', () => {
  const [first, second] = topFeatures(factors.W, { count: 2, featureNames: [...'abcd'] });
  expect(first.largest.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(first.distinctive.map(({ name }) => name)).toEqual(['c', 'b']);
  expect(first.distinctive[1]).toMatchObject({ index: 1, weight: 0.3, lead: expect.closeTo(3) });
  expect(second.distinctive.map(({ name }) => name)).toEqual(['d']);
  expect(topFeatures(factors.W, { deadComponents: [1] })[0].distinctive[0].name).toBe('feature_1');
});

describe.each([dense, sparse])('quality of %p data', (form) => {
  // prettier-ignore
  const V = [[9, 0, 4], [2, 0, 0], [1, 0, 1], [0, 0, 5]];
  // prettier-ignore
  const weights = [[3, 1, 0], [1, 1, 8], [0.5, 0, 1], [2, 1, 1]];
  const gappy = V.map((row, i) => row.map((v, j) => (i === 1 && j === 0 ? NaN : v)));
  const kl = (v, z) => (v > 0 ? v * Math.log(v / z) : 0) - v + z;

  test.each([
    ['plain', V, undefined],
    ['with a gap', gappy, undefined],
    ['with weights and a gap', gappy, weights],
  ])('%s, is that of the definition', (_, data, m) => {
    const { samples } = measureFit(form(data), factors, m && form(m));
    for (const t of [0, 2]) {
      const over = (term) =>
        total(
          data.map((row, i) => {
            const z = W[i][0] * H[0][t] + W[i][1] * H[1][t];
            return Number.isNaN(row[t]) ? 0 : (m?.[i][t] ?? 1) * term(row[t], z);
          }),
        );
      const cosine = over((v, z) => v * z) / Math.sqrt(over((v) => v * v) * over((_, z) => z * z));
      expect([samples.total[t], samples.cost[t], samples.cosine[t]]).toEqual(
        near([over((v) => v), over(kl), cosine], 4),
      );
    }
    expect([samples.cost[1], samples.cosine[1]]).toEqual([0, NaN]);
  });

  test('has the rank-1 model as its baseline', () => {
    const quality = measureFit(form(V), factors);
    const columns = [12, 0, 10];
    const costs = V.flatMap((row) => row.map((v, t) => kl(v, (total(row) * columns[t]) / 22)));
    expect(quality.baseline).toBeCloseTo(total(costs), 8);
    expect(measureFit(form(gappy), factors).baseline).toBeUndefined();
    const exact = measureFit(form(V.map((_, i) => [i, 0, 2 * i])), factors);
    expect(devianceExplained(exact, exact.baseline)).toBeNaN();
  });
});
