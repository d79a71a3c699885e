import { meanAngle, plantScene, rowsOf } from '../../scripts/bench/truth.cjs';
import { NMF, SparseMatrix, surveyRanks } from '../../src/index.js';
import { storeMatrix } from '../../src/node/disk/store-matrix.js';
import { forbidLeaks, take } from '../estimator/support.js';
import { toSparse } from '../support/problems.js';
import { transpose } from '../support/reference.js';

forbidLeaks();
const scene = (design) => plantScene({ seed: 1, pixels: 1500, bands: 60, ...design });
const { X, parts } = scene({ rank: 3, shape: 1, pure: 0.1 });

async function fit(rows, options) {
  const warnings: string[] = [];
  const nmf = new NMF({
    preset: 'spectra',
    onDiagnostic: ({ code }) => warnings.push(code),
    ...options,
  });
  return { components: await take((await nmf.fit(rows)).components), warnings };
}

test.each([
  [{ rank: 3, shape: 1, pure: 0.3, decibels: 20 }, {}],
  [{ rank: 5, shape: 2, pure: 0.01 }, {}],
  [{ rank: 4, shape: 0.2 }, { loss: 'kl' }],
  [{ rank: 4, shape: 0.2 }, { scale: 'spread' }],
  [{ rank: 3, shape: 2, pure: 0.1, pixels: 30, decibels: 60 }, {}],
])('the spectra of the scene %j are found, with %j', async (design, options) => {
  const { X, parts } = scene(design);
  const plain = await fit(X, { rank: design.rank, ...options, pure: false });
  const { components, warnings } = await fit(X, { rank: design.rank, ...options });
  expect(meanAngle(plain.components, parts)).toBeGreaterThan(0.08);
  expect(meanAngle(components, parts)).toBeLessThan(0.02);
  expect(warnings).not.toContain('no-pure-samples');
});

test.each([
  { rank: 3, shape: 1, most: 0.7 },
  { rank: 4, shape: 0.5, most: 0.8 },
  { rank: 4, shape: 3 },
])('the scene %j, which has no pure sample, is warned of', async (design) => {
  expect((await fit(scene(design).X, { rank: design.rank })).warnings).toContain('no-pure-samples');
});

test('shadows, dead pixels, spikes and missing entries are not taken for parts', async () => {
  const shadows = scene({ rank: 3, shape: 1, pixels: 50, decibels: 5 }).X.map((row) =>
    row.map((it) => it / 20),
  );
  const spikes = X.slice(-3).map((row, k) => row.with(20 * k, 8));
  const holed = X.map((row, t) => row.with(t % 60, NaN));
  const rows = [...holed, ...shadows, ...spikes, X[0].map(() => 0)];
  const { components } = await fit(rows, { rank: 3, missing: 'nan' });
  expect(meanAngle(components, parts)).toBeLessThan(0.02);
});

test('a fixed component stays, and the others are found beside it', async () => {
  const given = Array.from(Float32Array.from(parts[0]));
  const { components } = await fit(X, { rank: 3, init: { components: [given] }, fixed: true });
  expect(components[0]).toEqual(given);
  expect(meanAngle(components, parts)).toBeLessThan(0.01);
});

test.each([
  ['rank 1', X, 1],
  ['more components than parts', scene({ rank: 2, shape: 1, decibels: 200 }).X, 4],
  ['more components than bands', X.map((row) => row.slice(0, 2)), 4],
  ['one sample', X.slice(0, 1), 2],
  ['no data', [[0, 0]], 2],
])('with %s, the components are still numbers', async (_, rows, rank) => {
  const { components } = await fit(rows, { rank });
  expect(components.flat().every((it) => it >= 0 && it <= 1.001)).toBe(true);
});

test('from disk, the parts are those from memory', async () => {
  const { shape, pointers, indices, values } = toSparse(transpose(X));
  const disk = await storeMatrix(new SparseMatrix(shape, pointers, indices, values), {
    blockEntries: 8000,
  });
  const { components } = await fit(disk.transpose(), { rank: 3 }).finally(disk.close);
  expect(meanAngle(components, (await fit(X, { rank: 3 })).components)).toBeLessThan(0.002);
});

test('a survey refines each restart, and warns only of the rank that it recommends', async () => {
  const options = { ranks: [2, 3], restarts: 2, folds: 3, preset: 'spectra' as const };
  const { recommended, warnings } = await surveyRanks(transpose(X), options);
  expect([recommended.rank, warnings]).toEqual([3, []]);
  expect(meanAngle(transpose(rowsOf(recommended.W)), parts)).toBeLessThan(0.01);
});
