import { meanAngle, mixing, nmi, plantBatches, rowsOf } from '../../scripts/bench/truth.cjs';
import { NMF, SparseMatrix, surveyRanks } from '../../src/index.js';
import { pilotData } from '../../src/estimator/prepare/batch-factors.js';
import { ones } from '../../src/estimator/prepare/scaling.js';
import { transpose as turned } from '../../src/matrix/storage.js';
import { decodeModel } from '../../src/model/format.js';
import { storeMatrix } from '../../src/node/disk/store-matrix.js';
import { relativeError, toSparse } from '../support/problems.js';
import { transpose } from '../support/reference.js';
import { forbidLeaks, memoryCheckpoint, take } from './support.js';

forbidLeaks();
const ALL = [0, 1, 2];
const planted = plantBatches({ seed: 1, kinds: [ALL, ALL] });
const { X, batch, labels } = planted;

/** An estimator, and the codes of the warnings that it has given. */
function create(options = {}) {
  const warnings: string[] = [];
  const onDiagnostic = ({ code }) => warnings.push(code);
  const nmf = new NMF({ rank: 3, restarts: 'auto', onDiagnostic, ...options });
  return { nmf, warnings };
}

const sharesOf = async (nmf, rows, options?) => rowsOf((await nmf.explain(rows, options)).shares);
const partsOf = (nmf) => take(nmf.components);
const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];

/** The median error in the log of one batch's factor over another's. Their common size is free. */
function factorError({ factors }, [a, b]) {
  const logs = rowsOf(factors).map(([f, g], n) => Math.log(f / g / (a[n] / b[n])));
  const common = median([...logs]);
  return median(logs.map((log) => Math.abs(log - common)));
}

test.each([{}, { preset: 'cells' }, { loss: 'frobenius', scale: 'spread' }])(
  'with %j, the kinds of cell and the factors are found',
  async (options) => {
    const { nmf, warnings } = create(options);
    const plain = await sharesOf(await create().nmf.fit(X), X);
    expect(mixing(plain, batch)).toBeLessThan(0.1);

    const shares = await sharesOf(await nmf.fit(X, { batch }), X, { batch });
    expect([nmi(shares, labels), warnings]).toEqual([expect.closeTo(1), []]);
    expect(mixing(shares, batch)).toBeGreaterThan(0.7);
    expect(nmf.batchFactors!.batches).toEqual(['run 1', 'run 2']);
    expect(factorError(nmf.batchFactors!, planted.factors)).toBeLessThan(0.07);
    for (const [f, g] of rowsOf(nmf.batchFactors!.factors)) expect(f * g).toBeCloseTo(1, 5);
  },
);

test("components are those of an average batch, and codes are in the data's units", async () => {
  const { nmf } = create({ scale: 'spread' });
  const codes = await take(nmf.fitTransform(X, { batch }));
  const [f, g] = planted.factors;
  const parts = planted.parts.map((part) => part.map((it, n) => it * Math.sqrt(f[n] * g[n])));
  const [components, factors] = [await partsOf(nmf), rowsOf(nmf.batchFactors!.factors)];
  // The least cost puts components beyond the kinds, so it is the mean of each that must be right.
  const rebuilt = await take(nmf.inverseTransform(codes));
  const total = (rows) => transpose(rows).map((list) => list.reduce((a, b) => a + b));
  const means = ALL.map((kind) => total(rebuilt.filter((_, t) => labels[t] === kind)));
  expect(meanAngle(means, parts)).toBeLessThan(0.04);
  expect(total(transpose(components))).toEqual(ALL.map(() => expect.closeTo(1)));
  const restored = rebuilt.map((row, t) => row.map((it, n) => it * factors[n][+(t >= 120)]));
  expect(relativeError(total(restored), total(X))).toBeLessThan(0.02);
  const { quality } = await nmf.explain(X, { batch });
  expect([...quality.total]).toEqual(total(transpose(X)));
  nmf.dispose();
});

test.each([
  [
    [
      [0, 1],
      [1, 2],
    ],
  ],
  [
    [
      [0, 1],
      [1, 2],
      [2, 3],
      [0, 3],
    ],
  ],
  [[[0, 1, 2, 3], [2]]],
])('batches of the kinds %j are joined by those that they share, with a warning', async (kinds) => {
  const { X, batch, labels, parts } = plantBatches({ seed: 2, kinds });
  const { nmf, warnings } = create({ rank: parts.length, preset: 'cells' });
  await nmf.fit(X, { batch });
  expect(nmi(await sharesOf(nmf, X, { batch }), labels)).toBeCloseTo(1);
  expect(warnings).toEqual(['unlike-batches']);
});

test('batches that share no kind are warned of', async () => {
  const { X, batch } = plantBatches({ seed: 2, kinds: [[0], [1]] });
  const { nmf, warnings } = create({ rank: 2 });
  await nmf.fit(X, { batch });
  expect(warnings).toContain('unlike-batches');
});

test('a saved model keeps the batches that it knows, and learns one that it has not seen', async () => {
  const data = plantBatches({ seed: 3, kinds: [ALL, ALL, [0, 0, 1]], spread: 1 });
  const [old, rest] = [data.X.slice(0, 240), data.X.slice(240)];
  const { nmf: first } = create({ preset: 'cells' });
  await first.fit(old, { batch: data.batch.slice(0, 240) });
  const warnings: string[] = [];
  const nmf = NMF.fromBytes(first.toBytes(), { onDiagnostic: ({ code }) => warnings.push(code) });
  expect(decodeModel(nmf.toBytes())).toEqual(decodeModel(first.toBytes()));

  const shares = await sharesOf(nmf, data.X, { batch: data.batch });
  expect(warnings).toEqual([]);
  const known = await sharesOf(first, old.slice(100), { batch: data.batch.slice(100, 240) });
  expect(relativeError(shares.slice(100, 240), known)).toBeLessThan(0.01);
  const meanOf = (start) => transpose(shares.slice(start, start + 40)).map((it) => median(it));
  // The first and the last 40 of the new batch are of kinds 0 and 1.
  expect(relativeError([meanOf(240), meanOf(320)], [meanOf(0), meanOf(40)])).toBeLessThan(0.06);

  expect(relativeError(await sharesOf(nmf, rest), shares.slice(240))).toBeLessThan(0.01);
  await take(nmf.transform(rest.slice(0, 3), { batch: [7, 7, 7] }));
  expect(warnings).toEqual(['unnamed-batch', 'small-batches']);
});

test('features in another order, filters and missing entries keep their factors', async () => {
  const featureNames = X[0].map((_, n) => `gene ${n}`);
  const holed = X.map((row, t) => row.map((it, n) => ((t < 120 ? t + n : 1) % 3 ? it : NaN)));
  const filter = { minSamples: 150, minTotal: 800 };
  const { nmf } = create({ featureNames, filter, missing: 'nan', scale: 'spread' });
  await nmf.fit(holed, { batch });
  const rows = rowsOf(nmf.batchFactors!.factors);
  const kept = [...rows.keys()].filter((n) => rows[n][0] > 0);
  expect(kept.length).toBeLessThan(280);
  const factors = {
    shape: [kept.length, 2],
    values: Float32Array.from(kept.flatMap((n) => rows[n])),
  };
  const truth = planted.factors.map((own) => kept.map((n) => own[n]));
  expect(factorError({ factors }, truth)).toBeLessThan(0.07);

  const reversed = holed.map((row) => [...row, 5].reverse());
  const options = { batch, featureNames: [...featureNames, 'new'].reverse() };
  const thick = (shares) => shares.filter((_, t) => t >= 120 && X[t].reduce((a, b) => a + b) > 900);
  const expected = thick(await sharesOf(nmf, holed, { batch }));
  expect(relativeError(thick(await sharesOf(nmf, reversed, options)), expected)).toBeLessThan(0.01);
});

test('dense, sparse and on disk, the model and the codes are the same', async () => {
  const { shape, pointers, indices, values } = toSparse(X);
  const sparse = new SparseMatrix(shape, pointers, indices, values);
  const disk = await storeMatrix(turned(sparse) as SparseMatrix, { blockEntries: 5000 });
  const renamed = batch.map((name) => name.replace('2', '3'));
  const results: any[] = [];
  for (const data of [X, sparse, disk.transpose()]) {
    const nmf = await create({ preset: 'cells', restarts: 1 }).nmf.fit(data, { batch });
    results.push([await partsOf(nmf), await take(nmf.transform(data, { batch: renamed }))]);
  }
  await disk.close();
  for (const [components, codes] of results.slice(1)) {
    expect(relativeError(components, results[0][0])).toBeLessThan(0.01);
    expect(relativeError(codes, results[0][1])).toBeLessThan(0.01);
  }
});

test('of large data, the quick fits get about as many samples of each batch', async () => {
  const V = { shape: [2 ** 12, 2 ** 12] as const, values: new Float32Array(2 ** 24) };
  const batchOf = new Int32Array(2 ** 12).map((_, t) => +(t % 8 === 0));
  const pilot = await pilotData(V, { batchOf, factors: ones(1, 2) });
  expect([pilot.V.shape, pilot.batchOf.filter(Boolean).length]).toEqual([[2 ** 12, 1536], 512]);
});

test('the factors of large data are from all of its samples', async () => {
  const [few, copies] = [Float32Array.from(X.flat()), 120];
  const values = new Float32Array(few.length * copies);
  for (let k = 0; k < copies; k++) values.set(few, k * few.length);
  const large = { shape: [240 * copies, 300] as const, values };
  const { nmf } = create({ restarts: 1, maxIterations: 1 });
  await nmf.fit(large, { batch: new Array(copies).fill(batch).flat() });
  expect(factorError(nmf.batchFactors!, planted.factors)).toBeLessThan(0.07);
});

test('fixed components stay to the bit, and the batches are fitted to them', async () => {
  const components = planted.parts.map((part) => Array.from(Float32Array.from(part)));
  for (const given of [components, components.slice(0, 1)]) {
    const { nmf } = create({ preset: 'cells', init: { components: given }, fixed: true });
    await nmf.fit(X, { batch });
    expect((await partsOf(nmf)).slice(0, given.length)).toEqual(given);
    expect(nmi(await sharesOf(nmf, X, { batch }), labels)).toBeGreaterThan(0.9);
  }
});

test('a checkpoint resumes, opens as a model, and is refused for other batches', async () => {
  const options = { preset: 'cells', restarts: 1, maxIterations: 6, tolerance: 0 };
  const [checkpoint, stop] = [memoryCheckpoint(), new AbortController()];
  const onIteration = ({ iteration }) => iteration === 3 && stop.abort();
  const { nmf } = create(options);
  await nmf.fit(X, { batch, checkpoint, signal: stop.signal, onIteration });
  const opened = NMF.fromBytes(checkpoint.bytes!);
  expect([await partsOf(opened), opened.batchFactors]).toEqual([
    await partsOf(nmf),
    nmf.batchFactors,
  ]);

  const other = batch.map((_, t) => t % 2);
  await expect(nmf.fit(X, { batch: other, checkpoint })).rejects.toThrow('of other data');
  const unscaled = create({ ...options, scale: 'none' }).nmf.fit(X, { batch, checkpoint });
  await expect(unscaled).rejects.toThrow('has scale spread, not none');
  await nmf.fit(X, { batch, checkpoint });
  const whole = await create(options).nmf.fit(X, { batch });
  expect(relativeError(nmf.history, whole.history)).toBeLessThan(1e-3);
  expect(nmf.history).toHaveLength(7);
});

test('a fit that is aborted while it learns the factors saves no checkpoint', async () => {
  const checkpoint = memoryCheckpoint();
  const nmf = await create().nmf.fit(X, { batch, checkpoint, signal: AbortSignal.abort() });
  expect([nmf.stopReason, checkpoint.saves]).toEqual(['aborted', 0]);
});

test("a survey compares ranks of the corrected data, and gives factors in the data's units", async () => {
  const options = { ranks: [2, 3, 4], restarts: 3, folds: 3, onWarning() {} };
  const survey = await surveyRanks(transpose(X), { ...options, preset: 'cells', batch });
  const { rank, clusters, W, H } = survey.recommended;
  expect([
    rank,
    nmi(
      clusters.map((it) => ALL.map((r) => +(r === it))),
      labels,
    ),
  ]).toEqual([3, expect.closeTo(1)]);
  const { nmf } = create({ preset: 'cells' });
  const codes = await take(nmf.fitTransform(X, { batch }));
  expect(meanAngle(transpose(rowsOf(W)), await partsOf(nmf))).toBeLessThan(0.03);
  const sizes = (rows) => rows.map((row) => row.reduce((a, b) => a + b));
  expect(relativeError(sizes(transpose(rowsOf(H))), sizes(codes))).toBeLessThan(0.03);
  expect(factorError(survey.batchFactors!, planted.factors)).toBeLessThan(0.07);
});

test('what cannot be done is refused, and the model is kept', async () => {
  const { nmf, warnings } = create();
  const fit = (options) => expect(nmf.fit(X, options)).rejects;
  await fit({ batch: ['a'] }).toThrow('batch has 1 name for 240 samples');
  await fit({ batch: 'run' }).toThrow('a list with a name or a number for each sample');
  await fit({ batch: batch.with(5, ' ') }).toThrow('batch is empty for sample 5');
  await fit({ batch: batch.map((_, t) => t) }).toThrow('240 batches for 240 samples');
  await fit({ batch, weights: X }).toThrow('Weights cannot be used with batch');
  await nmf.fit(X);
  await expect(nmf.transform(X, { batch })).rejects.toThrow('fitted without batches');
  await nmf.fit(X, { batch: batch.with(0, 'lone') });
  expect(warnings).toContain('small-batches');
  await expect(nmf.partialFit(X)).rejects.toThrow('partialFit cannot correct batches');
  expect(nmf.batchFactors!.batches).toEqual(['lone', 'run 1', 'run 2']);
});
