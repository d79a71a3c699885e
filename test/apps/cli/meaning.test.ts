import { readSavedModel } from '../../../src/node/saved-model-file.js';
import { NMF } from '../../../src/estimator/index.js';
import { take } from '../../estimator/support.js';
import {
  CELLS,
  CODES,
  COUNTS,
  expectClose,
  GENES,
  named,
  PARTS,
  transposed,
  workspace,
} from './support.js';

const { run, json, write, path, read, table } = workspace();
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const CATALOGUE = PARTS.map(([a, b]) => [1, a, b]);
write('v.csv', named(COUNTS));
write('known.csv', named(CATALOGUE, GENES, ['flat', 'T', 'NK']));

test('a subset of known components gives shares, top features and quality', async () => {
  const summary = await json('fit v.csv --init-w known.csv --use NK,2 --fix-w --top 1 -o a');
  expect(summary).toMatchObject({ components: ['NK', 'T'], diagnostics: [] });
  const shares = table('a/shares.csv');
  expect(shares).toMatchObject({ header: ['', 'NK', 'T'], names: CELLS });
  const amounts = transposed(CODES).map(([t, nk]) => [12 * nk, 13 * t]);
  expectClose(
    shares.values,
    amounts.map(([a, b]) => [a / (a + b), b / (a + b)]),
    1e-3,
  );
  expectClose(
    table('a/quality.csv').values,
    amounts.map(([a, b]) => [a + b, 0, 1]),
    1e-3,
  );
  expect(read('a/top-features.csv')).toContain('\nNK,largest,1,NKG7,0.416667,Infinity\n');
});

test('named components that may move are warned of, and a subset is offered', async () => {
  const { warnings } = await json('fit v.csv --init-w known.csv --fix-w T,NK -o free');
  expect(warnings).toContainEqual(expect.stringMatching(/not fixed.*"flat".*--fix-w.*--use/));
  const { code, stderr } = await run('fit v.csv --init-w known.csv --fix-w T -r 2 -o few');
  expect([code, stderr]).toEqual([1, expect.stringContaining('Pick some of them with --use')]);
});

test('fit --fix-w, transform and the estimator give the same pruned codes', async () => {
  const noisy = [
    [1, 2, 3, 4, 5],
    ...COUNTS.map((row, i) => row.map((v, j) => v + ((i * j) % 2))).reverse(),
  ];
  const featureNames = ['XIST', ...[...GENES].reverse()];
  write('noisy.csv', named(noisy, featureNames));
  const fit = await json('fit noisy.csv --init-w known.csv --fix-w --prune -o fit');
  const transform = await json('transform noisy.csv -m fit -o transform');
  expect([fit, transform].map(codesOf)).toEqual([['unseen-features'], ['unseen-features']]);
  expect([read('transform/H.csv'), transform.cost]).toEqual([read('fit/H.csv'), fit.cost]);

  const init = { components: transposed(CATALOGUE), featureNames: GENES };
  const nmf = new NMF({ rank: 3, init, prune: true, onWarning() {} });
  const { values } = table('fit/H.csv');
  expectClose(
    transposed(await take(nmf.transform(transposed(noisy), { featureNames }))),
    values,
    1e-5,
  );
  expect(values[0]).toEqual([0, 0, 0, 0, 0]);
});

test('--reference names learned components', async () => {
  const { components, matches } = await json('fit v.csv -r 2 --reference known.csv -o named');
  expect([...components].sort()).toEqual(['NK-like', 'T-like']);
  expect(matches.map(({ cosine }) => cosine > 0.99)).toEqual([true, true]);
  expect(table('named/H.csv').names).toEqual(components);
  expect(read('named/components.csv')).toMatch(/^T-like,0\.4\d+,learned,T,[\d.]+$/m);
});

test('filters are recorded, honoured by transform, and keep the numbers of unnamed lines', async () => {
  write('bare.csv', [[0, 0, 9, 0, 0, 0], ...COUNTS.map((row) => [1, ...row])]);
  const flags = '--min-total 10 --min-samples 2';
  const fit = await json(`fit bare.csv -r 2 ${flags} -o filtered`);
  expect(fit.kept).toEqual({ features: 6, samples: 5 });
  expect(table('filtered/W.csv').names[0]).toBe('feature_2');
  const { options } = await readSavedModel(path('filtered/model.nmf'));
  expect(options.filter).toEqual({ minTotal: 10, minSamples: 2 });

  expect(codesOf(await json('transform bare.csv -m filtered -o again'))).toEqual(['thin-samples']);
  expect(table('again/shares.csv').names[0]).toBe('sample_2');
  expectClose(table('again/shares.csv').values, table('filtered/shares.csv').values, 0.01);

  const more = await json(
    `fit bare.csv ${flags} --init-w filtered/W.csv --init-h filtered/H.csv -o more`,
  );
  expect(more.history[0]).toBeCloseTo(fit.cost, 3);
});
