import * as tf from '@tensorflow/tfjs';
import { attribution, countFound, plantTumours } from '../../scripts/bench/truth.cjs';
import { NMF, surveyRanks } from '../../src/index.js';
import { decodeModel } from '../../src/model/format.js';
import { total, transpose } from '../support/reference.js';

const preset = 'signatures';
const quiet = { threads: 1, onWarning() {} };
const { X, parts } = plantTumours({ seed: 2, count: 70, rank: 4, dispersion: 0.08, present: 0.4 });
const codesOf = async (nmf, rows = X) => {
  const codes = await nmf.transform(rows);
  return codes.array().finally(() => codes.dispose());
};

async function fitted(options, rows = X, run = {}) {
  const codes = [];
  const onDiagnostic = ({ code }) => codes.push(code);
  return [await new NMF({ threads: 1, onDiagnostic, ...options }).fit(rows, run), codes] as const;
}

describe('a consensus', () => {
  test('finds the planted signatures, their number and their noise, and the model keeps them', async () => {
    const before = tf.memory().numTensors;
    const [nmf, warnings] = await fitted({ preset, restarts: 4 });
    expect(tf.memory().numTensors).toBe(before);
    expect([nmf.rank, nmf.stability, warnings]).toEqual([4, [1, 1, 1, 1], []]);
    expect(countFound(await nmf.components.array(), parts, 0.99)).toBe(4);
    expect(nmf.dispersion / 0.08).toBeCloseTo(1, 0.5);

    const bytes = nmf.toBytes();
    expect(bytes[8]).toBe(3);
    expect(decodeModel(bytes).options).toMatchObject({
      preset,
      logH: 2,
      prune: 'cohort',
      consensus: true,
      dispersion: nmf.dispersion,
    });
    const copy = NMF.fromBytes(bytes, quiet);
    expect([copy.rank, copy.stability]).toEqual([4, nmf.stability]);
    expect(await codesOf(copy)).toEqual(await codesOf(nmf));

    const other = plantTumours({ seed: 3, count: 40, rank: 2 });
    await nmf.fit(other.X);
    expect([nmf.rank, nmf.dispersion < 0.002]).toEqual([2, true]);
  });

  test('goes past its first rank, and says when the matrix is too small for more', async () => {
    const many = plantTumours({ seed: 4, count: 150, rank: 14, features: 64, present: 0.15 });
    const [nmf] = await fitted({ preset, restarts: 2 }, many.X);
    expect([nmf.rank, countFound(await nmf.components.array(), many.parts)]).toEqual([14, 14]);
    expect((await fitted({ preset, restarts: 2 }, many.X.slice(0, 10)))[1]).toContain('rank-limit');
  });

  test('at a given rank has that many, and names those that do not recur', async () => {
    const [nmf, warnings] = await fitted({ rank: 8, consensus: true, loss: 'negative-binomial' });
    expect(nmf.stability).toHaveLength(8);
    expect(Math.min(...nmf.stability)).toBeLessThan(0.5);
    expect(warnings).toContain('unstable-components');
  });

  test('that is stopped in its first start claims no stability', async () => {
    const control = new AbortController();
    const run = { signal: control.signal, onIteration: () => control.abort() };
    const [nmf] = await fitted({ preset }, X, run);
    expect([nmf.stopReason, Math.max(...nmf.stability)]).toEqual(['aborted', 0]);
  });

  test.each([
    [
      'zeros',
      [
        [0, 0],
        [0, 0],
      ],
    ],
    ['one sample', [X[0]]],
    [
      'an empty sample and an empty feature',
      [...X.slice(0, 20), X[0].map(() => 0)].map((row) => [...row, 0]),
    ],
  ])('bears %s', async (_, rows) => {
    const [nmf] = await fitted({ preset, restarts: 2 }, rows);
    const codes = await codesOf(nmf, rows);
    codes.forEach((code, t) =>
      expect(Math.abs(total(code) - total(rows[t]))).toBeLessThan(0.01 * total(rows[t]) + 1e-6),
    );
  });
});

describe("rank: 'auto'", () => {
  test('is what a survey recommends, and is known after the fit', async () => {
    const small = plantTumours({ seed: 5, count: 30, rank: 5, features: 24 }).X;
    const nmf = new NMF({ rank: 'auto', ...quiet });
    expect(() => nmf.rank).toThrow('call fit() first');
    await nmf.fit(small);
    const { recommended } = await surveyRanks(transpose(small), { ranks: [4, 5, 6], ...quiet });
    expect([nmf.rank, recommended.rank, (await codesOf(nmf, small))[0].length]).toEqual([5, 5, 5]);
    expect((await nmf.fit(small, { warmStart: true })).rank).toBe(5);
  });

  test('and the rest of the preset are refused where they cannot work', async () => {
    const create = (options) => new NMF({ ...quiet, ...options });
    const init = { components: parts };
    expect(() => create({ rank: 'auto', init })).toThrow("init cannot be used with rank: 'auto'");
    expect(() => create({ rank: 5, consensus: true, init })).toThrow(
      'init cannot be used with consensus',
    );
    expect(() => create({ preset: 'cells' })).toThrow('rank must be a whole number from 1 to');
    await expect(create({ rank: 'auto' }).fit(X, { weights: X })).rejects.toThrow('with weights');
    await expect(create({ preset }).partialFit(X)).rejects.toThrow(
      'partialFit cannot find the rank',
    );
    await expect(create({ rank: 2, logH: 1 }).fitDataset([X])).rejects.toThrow('cannot apply logH');
    await expect(create({ preset, init: 'nndsvd' }).fit(X)).rejects.toThrow('needs random starts');
    await expect(create({ preset, scale: 'spread' }).fit(X)).rejects.toThrow('is for counts');
  });
});

test('a checkpoint of a fit that estimates its dispersion resumes', async () => {
  let bytes;
  const checkpoint = { load: async () => bytes, save: async (next) => (bytes = next), seconds: 0 };
  const options = { rank: 4, loss: 'negative-binomial', tolerance: 0 };
  await fitted({ ...options, maxIterations: 3 }, X, { checkpoint });
  const seen = [];
  const onIteration = ({ iteration }) => seen.push(iteration);
  const [nmf] = await fitted({ ...options, maxIterations: 5 }, X, { checkpoint, onIteration });
  expect([seen, nmf.dispersion]).toEqual([[4, 5], decodeModel(bytes).options.dispersion]);
});

test('with a catalogue, the noise and the cohort each make attribution better', async () => {
  const catalogue = plantTumours({ seed: 6, count: 0, rank: 12 }).parts;
  const cohort = plantTumours({
    seed: 7,
    count: 60,
    parts: catalogue.slice(0, 4),
    dispersion: 0.15,
    present: 0.9,
    mutations: 400,
  });
  const scores = [];
  for (const options of [{ rank: 12, prune: true }, { preset, prune: true }, { preset }]) {
    const codes = await codesOf(
      new NMF({ ...quiet, ...options, init: { components: catalogue } } as any),
      cohort.X,
    );
    const truth = (t) => catalogue.map((_, r) => (cohort.shares[t][r] ?? 0) * total(cohort.X[t]));
    scores.push(total(codes.map((code, t) => attribution(code, truth(t)))) / codes.length);
    codes.forEach((code, t) => expect(total(code) / total(cohort.X[t])).toBeCloseTo(1, 2));
  }
  expect(scores[1]).toBeGreaterThan(scores[0]);
  expect(scores[2]).toBeGreaterThan(scores[1] + 0.02);
});
