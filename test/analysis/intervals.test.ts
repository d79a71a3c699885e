import { coverage, plantTumours } from '../../scripts/bench/truth.cjs';
import { explain, NMF } from '../../src/index.js';
import { transpose } from '../support/reference.js';

const explained = (components, X, options = {}, run = {}) =>
  new NMF({ rank: components.length, init: { components }, threads: 1, ...options }).explain(X, {
    intervals: true,
    ...run,
  });

test.each([
  [0, 100, {}],
  [0, 5000, { prune: true }],
  [0.2, 5000, {}],
  [0.2, 500, { preset: 'signatures' }],
])(
  'intervals cover the truth at a dispersion of %p and %p mutations, with %j',
  async (dispersion, mutations, options) => {
    const { X, parts, shares } = plantTumours({
      seed: 1,
      count: 200,
      rank: 5,
      dispersion,
      mutations,
      present: 0.7,
    });
    const found = await explained(parts, X, options);
    for (const share of coverage(found.intervals, shares)) {
      expect(share).toBeGreaterThan(0.92);
      expect(share).toBeLessThan(0.98);
    }
    const { lower, upper } = found.intervals;
    expect(
      found.shares.values.every((share, k) => lower.values[k] <= share && share <= upper.values[k]),
    ).toBe(true);
  },
);

test('those of two parts that do not overlap are the binomial’s, and follow no scale of W', async () => {
  const factors = {
    W: [
      [2, 0],
      [0, 0.01],
    ],
    H: [
      [15, 0, 0],
      [7000, 2000, 0],
    ],
  };
  const { intervals } = await explain(
    [
      [30, 0, 0],
      [70, 20, 0],
    ],
    factors,
    { intervals: true },
  );
  // The likelihood ratio's ends for 30 of 100 and for 0 of 20. Nothing is known of an empty sample.
  const ends = [intervals.lower, intervals.upper].flatMap(({ values }) =>
    [0, 2, 4].map((k) => values[k]),
  );
  [0.216, 0, 0, 0.394, 0.092, 1].forEach((end, k) => expect(ends[k]).toBeCloseTo(end, 2));
});

test('copies share all doubt, a part of zeros has none, and gaps widen them', async () => {
  const { X, parts } = plantTumours({ seed: 2, count: 4, rank: 2 });
  const quiet = { onWarning() {}, missing: 'nan' };
  const { intervals } = await explained(
    [parts[0], parts[0], parts[1], parts[1].map(() => 0)],
    X,
    quiet,
  );
  expect([...intervals.lower.values.slice(0, 2), intervals.upper.values[3]]).toEqual([0, 0, 0]);
  const widthOf = async (rows) => {
    const { lower, upper } = (await explained(parts, rows, quiet)).intervals;
    return upper.values[0] - lower.values[0];
  };
  expect(await widthOf(X.map((row) => row.map((v, n) => (n % 4 ? NaN : v))))).toBeGreaterThan(
    1.3 * (await widthOf(X)),
  );
});

test('they are refused or doubted where the data is not counts', async () => {
  const { X, parts } = plantTumours({ seed: 2, count: 4, rank: 2 });
  await expect(explained(parts, X, { loss: 'frobenius' })).rejects.toThrow(
    'not for the loss frobenius',
  );
  await expect(explained(parts, X, {}, { batch: [1, 1, 2, 2].map(String) })).rejects.toThrow(
    'not for a scale or batches',
  );
  const onDiagnostic = jest.fn();
  await explained(
    parts,
    X.map((row) => row.map((v) => v / 3)),
    { onDiagnostic },
  );
  expect(onDiagnostic.mock.calls.map(([{ code }]) => code)).toEqual(['not-counts']);
});

test('a reference explains a component as a mix, unless one known part or none will do', async () => {
  const { parts } = plantTumours({ seed: 3, count: 0, rank: 9, features: 96 });
  const mix = (...shares) =>
    parts[0].map((_, n) => shares.reduce((sum, share, r) => sum + share * parts[r][n], 0));
  const W = transpose([mix(0.4, 0.6), mix(0.3, 0.36, 0.34), mix(0.97, 0.03), parts[8]]);
  const reference = {
    components: parts.slice(0, 8).map((part, r) => part.map((w) => w * (r + 1))),
    componentNames: [...'abcdefgh'],
  };
  const { matches } = await explain(
    W,
    { W, H: W[0].map((_, r) => W[0].map((_, s) => +(r === s))) },
    { reference },
  );
  const described = matches.map(({ mix }) =>
    mix?.members.map(({ name, share }) => name + share.toFixed(2)).join(' '),
  );
  expect(described).toEqual(['b0.60 a0.40', 'b0.36 c0.34 a0.30', undefined, undefined]);
  expect(matches[0].mix.cosine).toBeCloseTo(1, 5);
});
