import '@tensorflow/tfjs';
import { readFileSync } from 'node:fs';
import { plantMixtures, precisionAndRecall } from '../../scripts/bench/planted.cjs';
import { measureFit } from '../../src/analysis/quality.js';
import { objectiveOf } from '../../src/objective/objective.js';
import { pruneCodes } from '../../src/analysis/prune/prune.js';
import { NMF } from '../../src/estimator/index.js';
import { createRandom } from '../../src/util/random.js';
import { take } from '../estimator/support.js';
import { dataPath, describeWithData } from '../support/environment.js';
import { table } from '../support/reference.js';
import { dense, near, rowsOf, sparse } from './support.js';

async function recover(components: number[][], count: number) {
  const { X, truth } = plantMixtures(components, { count, total: 5000 }, createRandom(1));
  const nmf = new NMF({ rank: components.length, init: { components }, prune: true, threads: 1 });
  return precisionAndRecall(await take(nmf.transform(X)), truth);
}

test('finds the components that were planted', async () => {
  const random = createRandom(2);
  const components = Array.from({ length: 20 }, () =>
    Array.from({ length: 40 }, () => random() ** 4),
  );
  const { precision, recall } = await recover(components, 15);
  expect(Math.min(precision, recall)).toBeGreaterThanOrEqual(0.9);
});

test('features that are missing, or in no component, are no degrees of freedom', async () => {
  const random = createRandom(3);
  const components = table(15, 40, () => random() ** 4);
  // Far noisier than counts, so the bar depends on the misfit of each feature.
  const X = table(12, 40, (t, n) =>
    Math.round(300 * (components[t][n] + components[t + 2][n]) * (0.6 + 0.8 * random())),
  );
  const used = async (extra: number, part: number, value: number) => {
    const pad = (rows, each) => rows.map((row) => [...row, ...Array(extra).fill(each)]);
    const init = { components: pad(components, part) };
    const nmf = new NMF({ rank: 15, init, prune: true, missing: 'nan' });
    return (await take(nmf.transform(pad(X, value)))).map((code) => code.map(Math.sign));
  };
  const expected = await used(0, 0, 0);
  expect([await used(500, 0.01, NaN), await used(500, 0, 0)]).toEqual([expected, expected]);
});

describeWithData('on COSMIC', () => {
  test('precision and recall reach 0.9 at 5,000 mutations from 3–5 signatures', async () => {
    const text = readFileSync(dataPath('public/COSMIC_v3.4_SBS_GRCh37.txt'), 'utf8');
    const rows = text
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split('\t').slice(1).map(Number));
    const { precision, recall } = await recover(
      rows[0].map((_, r) => rows.map((row) => row[r])),
      40,
    );
    expect(Math.min(precision, recall)).toBeGreaterThanOrEqual(0.9);
  });
});

describe.each([dense, sparse])('on %p data', (form) => {
  // prettier-ignore
  const W = dense([[3, 1, 0], [1, 3, 0], [0, 0, 2]]);
  const H = dense([[9], [2], [1]]);
  const prune = async (column, options = {}) => {
    const V = form(column.map((value) => [value]));
    return rowsOf(await pruneCodes(V, { W, H }, { prune: true, warn() {}, ...options })).flat();
  };

  test('a component stays if it gains enough, or alone explains a feature', async () => {
    expect(await prune([29, 11, 0])).toEqual([expect.closeTo(10, 1), 0, 0]);
    expect(await prune([29, 11, 1])).toEqual(near([10, 0, 0.5], 1));
    const V = dense([[25], [15], [0]]);
    const gain = measureFit(V, { W, H: dense([[10], [0], [0]]) }).cost;
    expect(await prune([25, 15, 0], { prune: gain - 0.05 })).toEqual(near([7.5, 2.5, 0], 1));
    expect(await prune([25, 15, 0], { prune: gain + 0.05 })).toEqual(near([10, 0, 0], 1));
    expect(await prune([0, 0, 0])).toEqual([0, 0, 0]);
  });

  test('gaps, weights and the penalty count', async () => {
    expect(await prune([30, 10, NaN])).toEqual(near([10, 0, 0], 1));
    expect(await prune([30, 10, 99], { weights: form([[8], [8], [0]]) })).toEqual(
      near([10, 0, 0], 1),
    );
    expect(await prune([25, 15, 0], { prune: 2, weights: form([[8], [8], [8]]) })).toEqual(
      near([7.5, 2.5, 0], 1),
    );
    expect(await prune([30, 10, 0], { objective: objectiveOf({ l1H: 4 }) })).toEqual(
      near([5, 0, 0], 1),
    );
  });

  test('a sample that the components fit badly needs more evidence for each', async () => {
    const factors = {
      W: dense([
        [3, 1],
        [1, 3],
        [1, 1],
        [1, 1],
      ]),
      H: dense([[150], [50]]),
    };
    const used = async (...column) => {
      const V = form(column.map((value) => [value]));
      return (await pruneCodes(V, factors, { prune: true, warn() {} })).values.filter(Boolean)
        .length;
    };
    expect([await used(500, 300, 200, 200), await used(500, 300, 400, 0)]).toEqual([2, 1]);
  });

  test('data that is not counts is warned of', async () => {
    const warn = jest.fn();
    await prune([0.7, 0.3, 0], { warn });
    expect(warn.mock.calls).toMatchObject([[{ code: 'not-counts' }]]);
  });
});
