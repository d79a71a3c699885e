import { surveyRanks } from '../../src/index.js';
import { scoreFold } from '../../src/survey/deviance.js';
import { lineLimit, pairedError } from '../../src/survey/influence.js';
import { poolFolds } from '../../src/survey/prediction.js';
import { createRandom } from '../../src/util/random.js';
import { phrase } from '../../src/util/warn.js';
import { total, transpose } from '../support/reference.js';
import { plant } from './planted.js';

const range = (length: number) => Array.from({ length }, (_, k) => k);

test("a fold's worst entries count as four times the next worst", () => {
  // Every held-out entry is 0, so its deviance is twice its prediction.
  const values = new Float32Array(40).map((_, k) => (k < 20 ? NaN : 1000));
  const fold = {
    training: { shape: [2, 20] as const, values },
    rows: new Int32Array(20),
    columns: Int32Array.from(range(20)),
    values: new Float32Array(20),
  };
  const H = new Float32Array(20).fill(10).fill(900, 0, 1);
  expect(scoreFold(fold, Float32Array.of(1, 1), H).deviance).toBe(19 * 20 + 1800);
  // With non-zeros, here predicted exactly, a tenth of their number is set aside.
  fold.values[19] = 10;
  const { deviance, samples, features } = scoreFold(fold, Float32Array.of(1, 1), H);
  expect(deviance).toBe(18 * 20 + 80);
  expect([samples[0], samples[19], ...features]).toEqual([expect.closeTo(80 / 440), 0, 1, 0]);
});

test.each([
  [2, 2, 1],
  [5, 5, 3],
  [40, 40, 35],
  [1000, 1000, 989],
  [1000, 20, 997],
])('of %i lines, %i of them filled, none counts for more than line %i', (count, filled, limit) => {
  expect(lineLimit(Float64Array.from(range(count)).reverse(), filled)).toBe(limit);
});

test('neither a wild sample nor a wild fold moves the score', () => {
  const fold = (samples: number[]) => ({
    deviance: total(samples),
    entries: 8,
    samples: Float32Array.from(samples, (it) => it / total(samples)),
    features: Float32Array.of(0.5, 0.5),
  });
  const pool = (folds: number[][]) => poolFolds(folds.map(fold), { samples: 4, features: 2 });
  const wild = pool(range(5).map(() => [2, 2, 2, 2000]));
  expect(wild.deviance).toBeCloseTo(1, 5);
  expect([...wild.terms.samples]).toEqual(range(4).map(() => expect.closeTo(0.25, 5)));
  expect(wild.excess.samples[3]).toBeCloseTo(800, 1);
  expect(pool([1, 2, 2, 2, 900].map((it) => [it, it, it, it])).deviance).toBe(1);
});

test('a difference in one term is its own error, and one in all terms has none', () => {
  const ones = new Float64Array(9).fill(1);
  expect(pairedError(ones.with(3, 8), ones)).toBeCloseTo(7, 12);
  expect(
    pairedError(
      ones.map(() => 3),
      ones,
    ),
  ).toBe(0);
});

describe('a survey of three parts', () => {
  const survey = (V) => surveyRanks(V, { ranks: [1, 2, 3, 4, 5], restarts: 3, onWarning() {} });
  function withOddSample(seed: number) {
    const random = createRandom(seed);
    const { V } = plant(40, 30, 3, seed, 20);
    return V.map((row) => row.with(7, row[7] + Math.round(3000 * random() ** 6)));
  }

  test.each([1, 2])('names a sample that has a fourth to itself (draw %i)', async (seed) => {
    const { recommended, outliers, diagnostics } = await survey(withOddSample(seed));
    expect([recommended.rank, outliers]).toEqual([4, { samples: [7], features: [] }]);
    const warning = diagnostics.find(({ code }) => code === 'survey-outliers');
    expect(warning.details).toEqual({
      rank: 4,
      ...outliers,
      components: [recommended.clusters[7]],
    });
    expect(phrase(warning, { lines: () => 'PD7' })).toMatch(/sample PD7\..*may need only 3/);
  });

  test('names such a feature', async () => {
    const { recommended, outliers } = await survey(transpose(withOddSample(3)));
    expect([recommended.rank, outliers]).toEqual([4, { samples: [], features: [7] }]);
  });

  test('names the sample and the feature of a wild entry', async () => {
    const { V } = plant(40, 30, 3, 4, 20);
    V[5][9] = 1e5;
    const { recommended, outliers } = await survey(V);
    expect([recommended.rank, outliers]).toEqual([4, { samples: [9], features: [5] }]);
  });

  test('names nothing in plain Poisson counts, whose deviance stays near 1', async () => {
    const { recommended, outliers, warnings } = await survey(plant(60, 50, 3, 5, 20).V);
    expect([recommended.rank, outliers, warnings]).toEqual([3, { samples: [], features: [] }, []]);
    expect(Math.abs(recommended.deviance - 1.2)).toBeLessThan(0.2);
  });
});
