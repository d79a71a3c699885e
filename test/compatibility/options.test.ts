// Unknown options are refused when a program runs, so the types alone do not show that these work.
import * as tf from '@tensorflow/tfjs';
import * as features from '../../src/features/index.js';
import * as library from '../../src/index.js';
import { parseMatrix, readTextColumn } from '../../src/io/index.js';
import * as node from '../../src/node/index.js';
import { NMFWorker } from '../../src/worker/index.js';
import { workspace } from '../support/processes.js';
import { frozen, pathOf } from './releases.js';

const { factorize, NMF, nmfDecoder, nmfLayer, surveyRanks } = library;
const facts: string[] = frozen('exports.json').flatMap(([, all]) => Object.values(all).flat());
const { X } = require('./747a1fd/saved.json');

const file = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });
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
  const fields = facts.flatMap((fact) => new RegExp(`^${type}\\.(\\w+)$`).exec(fact)?.[1] ?? []);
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
  const recipe = { kind: 'text', words: names.featureNames } as const;
  const checkpoint = { load: async () => null, save: async () => {}, seconds: 1, name: 'mine' };
  const nmf = new NMF({ ...solving, ...applying, ...names, recipe, init: 'random' });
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

describe('since 99507dc', () => {
  const { path } = workspace();
  const objective = { loss: 'frobenius', l2W: 0.1, l2H: 0.1, onDiagnostic: nothing } as const;
  const featureNames = [...'abcdef'];
  const catalogue = { components: X.slice(0, 3), componentNames: [...'xyz'], featureNames };

  test.each(['kl', 'frobenius', 'itakura-saito', 0.5] as const)('the loss %s', async (loss) => {
    const options = { ...stopping, ...objective, loss };
    const fit = await factorize(X, { ...options, rank: 2 });
    const nmf = await new NMF({ ...options, rank: 2 }).fit(X, { warmStart: true });
    expect([fit.loss, nmf.loss]).toEqual([loss, loss]);
    const survey = await surveyRanks(X, { ...options, ranks: [2], restarts: 2, folds: 2 });
    expectFields('Survey', survey);
    expect(library.nmfLoss(loss)(tf.tensor(X), tf.tensor(X)).max().arraySync()).toBeCloseTo(0);
  });

  test('known components, filters and explanations', async () => {
    const filter = { minTotal: 1, minSamples: 1, mostVariable: 6 };
    const init = { ...catalogue, use: ['x', 'z'] };
    const nmf = new NMF({
      ...stopping,
      rank: 3,
      init,
      fixed: true,
      featureNames,
      filter,
      prune: true,
    });
    await nmf.fit(X);
    const loaded = NMF.fromBytes(nmf.toBytes(), { prune: 5, onDiagnostic: nothing });
    for (const absent of ['error', 'skip', 'zero'] as const) {
      expect((await loaded.transform(X, { featureNames, absent })).shape).toEqual([X.length, 3]);
    }
    const explaining = { top: 2, reference: catalogue, featureNames };
    expectFields('Explanation', await loaded.explain(X, { ...explaining, weights, signal }));

    const V = tf.tensor2d(X).transpose<tf.Tensor2D>();
    const { W, H } = await factorize(V, { ...stopping, rank: 2 });
    const all = { ...explaining, weights: tf.onesLike(V), loss: 'kl' } as const;
    expect((await library.explain(V, { W, H }, all)).matches).toHaveLength(2);
  });

  test('the layers and ops', async () => {
    const solving = {
      solver: 'coupled',
      gradient: 'implicit',
      iterations: 3,
      kernels: 'graph',
    } as const;
    const coding = { ...solving, loss: 'frobenius', l1H: 0.1, l2H: 0.1 } as const;
    const stepping = { solver: 'dna', iterations: 2 } as const;
    const layer = nmfLayer({ ...coding, rank: 2, trainable: false });
    const ham = library.nmfHamburger({ ...stepping, rank: 2, seed: 1, inputShape: [X.length, 6] });
    const model = tf.sequential({ layers: [ham, layer] });
    const x = tf.tensor([X]);
    await layer.adapt(x, { model, onIteration: nothing, onDiagnostic: nothing });
    await layer.adapt(tf.data.array([x]), { model, onEpoch: nothing, onDiagnostic: nothing });
    expect((model.predict(x) as tf.Tensor).shape).toEqual([1, X.length, 2]);

    const codes = library.nmfCodes(tf.tensor2d(X), tf.ones([6, 2]), coding);
    const tuning = { l1W: 0.1, l1H: 0.1, epsilon: 0.02, alpha: 3 };
    const { H } = library.nmfStep(tf.tensor2d(X), codes, tf.ones([2, 6]), {
      ...stepping,
      ...tuning,
    });
    expect(H.shape).toEqual([2, 6]);
  });

  test('Node', async () => {
    const { matrix } = await node.openMatrix(pathOf('99507dc/raw/gaps.mtx'), {
      ...{ blocks: path('blocks'), scratch: path(''), blockEntries: 100, missing: 'zero' },
      ...{ transpose: true, signal, onProgress: nothing },
    });
    expectFields('DiskMatrix', matrix);
    const checkpoint = node.checkpointFile(path('fit.nmf'), { seconds: 1 });
    const nmf = await new NMF({ ...stopping, rank: 2 }).fit(matrix.transpose(), { checkpoint });
    await matrix.close();
    await node.saveModel(path('model.nmf'), nmf);
    expect((await node.loadModel(path('model.nmf'), { prune: false })).rank).toBe(2);

    // A survey's threads load their script from the build.
    const built = require('../../dist/cjs/node/index.js');
    const surveying = { ranks: [2], restarts: 2, folds: 2, workers: 1 };
    expectFields('Survey', await built.surveyRanks(X, { ...stopping, ...objective, ...surveying }));
  });

  test('the worker, up to its need of a browser', () => {
    for (const backend of ['auto', 'cpu', 'webgpu'] as const) {
      expect(() => new NMFWorker({ backend, url: 'worker-cpu.js' })).toThrow('use factorize');
    }
  });

  test('choosing the columns of a table', async () => {
    const table = file('v.csv', 'a,b,c,d\nx,p,1,2\ny,q,3,4\n');
    const shapeOf = async (options) => (await parseMatrix(table, options)).matrix.shape;
    expect(await shapeOf({ nameColumns: ['a', 'b'], dropColumns: ['c'] })).toEqual([2, 1]);
    expect(await shapeOf({ keepColumns: ['c', '4'], plainTable: true })).toEqual([2, 2]);
    expect(await shapeOf({ featureColumn: 'a', sampleColumn: 'b', valueColumn: 'd' })).toEqual([
      2, 2,
    ]);
    expectFields('TextColumn', await readTextColumn(table, 'b'));
  });

  test('sound, text and pictures', () => {
    const sound = { channels: [new Float32Array(64).fill(0.5)], sampleRate: 8000 };
    expect(features.spectrogram(sound, { frameSize: 16 }).recipe.frameSize).toBe(16);
    const text = features.countWords(['the cat', 'the cat sat'], {
      maxWords: 2,
      keepCommonWords: true,
    });
    expect(text.recipe.words).toEqual(expect.arrayContaining(['the', 'cat']));
    const picture = { width: 8, height: 8, data: new Uint8Array(64) };
    const { recipe } = features.pixels([picture], { size: 6, patch: 2, invert: true });
    expect(recipe).toMatchObject({ width: 2, patchesFrom: 6, invert: true });
  });
});
