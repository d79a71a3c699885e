import { NMF } from '../../src/index.js';
import { decodeModel } from '../../src/model/format.js';
import { relativeError } from '../support/problems.js';
import { cost, transpose } from '../support/reference.js';
import { forbidLeaks, makeSamples, take } from './support.js';

forbidLeaks();
const X = makeSamples(40, 12, 1, 0.7);
const quiet = { rank: 3, onWarning() {} };
const total = (values: number[]) => values.reduce((a, b) => a + b);
const lengthOf = (row: number[]) => Math.hypot(...row);

/** What each feature, and then each sample, is divided by. */
const REFERENCE = {
  spread() {
    const features = transpose(X).map((values) => {
      const mean = total(values) / values.length;
      const variance = total(values.map((it) => (it - mean) ** 2)) / values.length;
      return Math.sqrt(variance + 0.1 * (total(values) / values.filter(Boolean).length) ** 2);
    });
    return { features, sample: () => 1 };
  },
  tfidf() {
    const idf = transpose(X).map((it) => 1 + Math.log(41 / (1 + it.filter(Boolean).length)));
    const lengths = X.map((row) => lengthOf(row.map((it, n) => it * idf[n])));
    const median = lengths.sort((a, b) => a - b)[20];
    return { features: idf.map((it) => median / it), sample: (row) => Math.max(lengthOf(row), 1) };
  },
};

test.each(['spread', 'tfidf'] as const)(
  "%s fits the scaled data, gives factors in the data's units, and scales new data alike",
  async (scale) => {
    const { features, sample } = REFERENCE[scale]();
    const byFeature = (row) => row.map((it, n) => it / features[n]);
    const prepare = (rows) => rows.map(byFeature).map((row) => row.map((it) => it / sample(row)));
    const fitted = await new NMF({ ...quiet, scale }).fit(X);
    const plain = await new NMF(quiet).fit(prepare(X));
    expect(relativeError(fitted.history, plain.history)).toBeLessThan(1e-3);

    const nmf = NMF.fromBytes(fitted.toBytes(), { onWarning() {} });
    const later = makeSamples(7, 12, 2);
    const [codes, components] = [await take(nmf.transform(later)), await take(nmf.components)];
    const scaledCodes = codes.map((row, t) => row.map((it) => it / sample(byFeature(later[t]))));
    const { cost: least } = await plain.score(prepare(later));
    expect(cost(prepare(later), scaledCodes, components.map(byFeature)) / least).toBeCloseTo(1, 2);
    expect((await nmf.score(later)).cost / least).toBeCloseTo(1, 2);
  },
);

test('under spread, the units of a feature change nothing else', async () => {
  const units = X[0].map((_, n) => 2 ** (10 * (n % 5) - 20));
  const rescaled = X.map((row) => row.map((it, n) => it * units[n]));
  const fit = (rows) => new NMF({ ...quiet, scale: 'spread' }).fit(rows);
  expect((await fit(rescaled)).history).toEqual((await fit(X)).history);
});

test('empty features and samples, and words that training never saw, do no harm', async () => {
  const rows = [...X.map((row) => [...row, 0]), new Array(13).fill(0)];
  for (const scale of ['spread', 'tfidf'] as const) {
    const warnings: string[] = [];
    const nmf = new NMF({ rank: 3, scale, onWarning: (it) => warnings.push(it) });
    const codes = await take(nmf.fitTransform(rows));
    const strange = [[...X[0], total(X[0])]];
    expect(relativeError(await take(nmf.transform(strange)), [codes[0]])).toBeLessThan(0.01);
    expect(warnings.at(-1)).toContain("50% of the data's sum");
    expect((await nmf.score(strange)).unseen).toBeCloseTo(0.5);
    expect(codes.flat().every(Number.isFinite)).toBe(true);
  }
});

test('a preset stands for options that can be overridden, and that are saved as they ran', async () => {
  const saved = async (options) => {
    const bytes = (await new NMF({ ...quiet, ...options }).fit(X)).toBytes();
    // A given start is not saved, so an opened model has the default one.
    const model = decodeModel(bytes);
    expect(decodeModel(NMF.fromBytes(bytes).toBytes())).toEqual({
      ...model,
      options: { init: 'random', ...model.options },
    });
    return decodeModel(bytes).options;
  };
  expect(await saved({ preset: 'cells' })).toMatchObject({
    preset: 'cells',
    scale: 'spread',
    restarts: 'auto',
  });
  expect(await saved({ preset: 'topics', restarts: 2 })).toMatchObject({
    scale: 'tfidf',
    restarts: 2,
  });
  expect(await saved({ preset: 'spectra' })).toMatchObject({ pure: true, loss: 'frobenius' });
  expect(await saved({ preset: 'spectra', loss: 'kl' })).not.toHaveProperty('loss');
  expect(await saved({ preset: 'cells', scale: 'none' })).not.toHaveProperty('scale');
  const init = { components: X.slice(0, 3) };
  expect(await saved({ preset: 'topics', init })).toMatchObject({ restarts: 'auto' });
  expect(() => new NMF({ rank: 2, preset: 'genes' as any })).toThrow("preset must be 'cells' or");
});

test('what cannot be scaled is refused', async () => {
  const create = (options) => new NMF({ ...quiet, ...options });
  await expect(create({ preset: 'topics' }).fitDataset([X])).rejects.toThrow(
    "fitDataset cannot apply the scale 'tfidf'",
  );
  await expect(create({ pure: true }).partialFit(X)).rejects.toThrow('cannot find pure samples');
  await expect(create({ scale: 'spread' }).fit(X, { weights: X })).rejects.toThrow(
    'Weights cannot be used with scale',
  );
  await expect(create({ scale: 'spread', prune: true }).fit(X)).rejects.toThrow('give it a gain');
  const given = create({ scale: 'spread', init: { components: X.slice(0, 3) } });
  await expect(given.transform(X)).rejects.toThrow('call fit() first');
});
