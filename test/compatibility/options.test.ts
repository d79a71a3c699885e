// Unknown options are refused when a program runs, so the types alone do not show that these work.
import * as tf from '@tensorflow/tfjs';
import * as library from '../../src/index.js';
import { parseMatrix } from '../../src/io/index.js';

const { factorize, NMF, nmfDecoder, nmfLayer, surveyRanks } = library;
const frozen: string[] = require('./747a1fd/exports.json')['tfjs-nmf'];
const { X } = require('./747a1fd/saved.json');

const nothing = () => {};
const { signal } = new AbortController();
const weights = X.map((row) => row.map(() => 1));
const stopping = { maxIterations: 5, tolerance: 1e-3, threads: 1, onWarning: nothing };
const fitting = {
  ...stopping,
  solver: 'dna',
  seed: 1,
  restarts: 2,
  l1W: 0.1,
  l1H: 0.1,
  missing: 'nan',
} as const;
const solving = { ...fitting, rank: 2, epsilon: 0.02, alpha: 3, kernels: 'auto' } as const;

function expectFields(type: string, value: object) {
  const fields = frozen.flatMap((fact) => new RegExp(`^${type}\\.(\\w+)$`).exec(fact)?.[1] ?? []);
  expect(fields).not.toEqual([]);
  expect(fields.filter((field) => value[field] === undefined)).toEqual([]);
}

test('factorize', async () => {
  const onIteration = (progress) => expectFields('Progress', progress);
  const fit = await factorize(X, { ...solving, init: 'random', weights, signal, onIteration });
  expectFields('Factorization', fit);
  const known = { init: { W: fit.W, H: fit.H }, fixed: { W: true, H: [0] } };
  expect((await factorize(X, { ...stopping, rank: 2, ...known })).W.arraySync()).toEqual(
    fit.W.arraySync(),
  );
});

test('the estimator', async () => {
  const applying = { transformIterations: 50, transformTolerance: 1e-5 };
  const names = { featureNames: [...'abcdef'], componentNames: ['x', 'y'] };
  const checkpoint = { load: async () => null, save: async () => {}, seconds: 1, name: 'mine' };
  const nmf = new NMF({ ...solving, ...applying, ...names, init: 'random' });
  await nmf.fit(X, { weights, signal, checkpoint, onIteration: nothing });
  expectFields('NMF', nmf);
  expectFields('Score', await nmf.score(X, { weights, signal }));
  await nmf.partialFit(X, { weights });

  const loading = { missing: 'nan', kernels: 'graph', threads: 1, onWarning: nothing } as const;
  const loaded = NMF.fromBytes(nmf.toBytes(), { ...applying, ...loading });
  const codes = await loaded.transform(X, { weights, signal });
  expect((await loaded.inverseTransform(codes)).shape).toEqual([X.length, 6]);

  const streamed = new NMF({
    ...stopping,
    rank: 2,
    init: { components: nmf.components },
    fixed: [0],
  });
  await streamed.fitDataset([X], {
    epochs: 2,
    bufferSize: 2000,
    signal,
    checkpoint,
    onEpoch: nothing,
  });
  expect(streamed.components.arraySync()[0]).toEqual(nmf.components.arraySync()[0]);
});

test('the layers', async () => {
  const encoder = nmfLayer({
    rank: 2,
    iterations: 3,
    l1H: 0.1,
    seed: 1,
    name: 'parts',
    inputShape: [6],
  });
  const model = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });
  const x = tf.tensor(X);
  await encoder.adapt(x, { ...stopping, signal });
  await encoder.adapt(tf.data.array([x]), { epochs: 1, onWarning: nothing });
  await encoder.setComponents(encoder.getComponents());
  model.compile({ optimizer: 'adam', loss: library.klLoss });
  expect(await model.trainOnBatch(x, x)).toBeGreaterThan(0);
});

test('a survey', async () => {
  const onProgress = (progress) => expectFields('SurveyProgress', progress);
  const survey = await surveyRanks(X, { ...fitting, ranks: [2], folds: 2, signal, onProgress });
  expectFields('Survey', survey);
  expectFields('RankSummary', survey.recommended);
});

test('reading a table', async () => {
  const file = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });
  const { matrix, ...rest } = await parseMatrix(file('v.csv', 'title\nid;a;b\nx;1,5;?\ny;3;4\n'), {
    ...{ delimiter: ';', decimal: ',', encoding: 'utf-8', header: true, rowNames: true },
    ...{ skipRows: 1, missingValue: '?', skipTextColumns: true, keepTotals: true, transpose: true },
  });
  expect([...matrix.values]).toEqual([1.5, 3, NaN, 4]);
  expect(rest).toMatchObject({
    rowNames: ['a', 'b'],
    columnNames: ['x', 'y'],
    format: 'table',
    missing: 1,
  });
});
