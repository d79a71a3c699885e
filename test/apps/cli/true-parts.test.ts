import { readFileSync, writeFileSync } from 'node:fs';
import { meanAngle, nmi, plantBatches, plantScene, rowsOf } from '../../../scripts/bench/truth.cjs';
import { NMF } from '../../../src/estimator/index.js';
import { toMarket } from '../../node/disk/support.js';
import { expectClose, named, transposed, workspace } from './support.js';

const { run, json, write, path, read, table } = workspace();
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

const ALL = [0, 1, 2];
const {
  X,
  batch: runs,
  labels,
} = plantBatches({ seed: 1, kinds: [ALL, ALL], each: 20, genes: 150 });
const batch = runs.map((name) => name.replace('run 2', '=<i>2'));
const [genes, cells] = [X[0].map((_, n) => `g${n}`), X.map((_, t) => `c${t}`)];
write('v.csv', named(transposed(X), genes, cells));
write('meta.csv', [
  ['cell', 'run', 'kind'],
  ...cells.map((it, t) => [it, batch[t], labels[t]]).reverse(),
]);
const CELLS = '--annotations meta.csv --preset cells --batch run';

test('without --batch, the report says that components follow one', async () => {
  expect(codesOf(await json('fit v.csv -r 3 --annotations meta.csv -o plain'))).toEqual([
    'follows-batch',
  ]);
  expect(read('plain/report.html')).toMatch(/follow .*run.*, which looks like a batch.*--batch/);
});

test('fit corrects batches, and transform, the estimator and a fit from disk agree with it', async () => {
  const summary = await json(`fit v.csv -r 3 ${CELLS} --min-samples 60 -o a`);
  expect(summary).toMatchObject({ preset: 'cells', scale: 'spread', diagnostics: [] });
  expect(summary.stderr).toContain('Preset cells: --restarts auto --scale spread\n');
  const { values: shares } = table('a/shares.csv');
  expect(nmi(shares, labels)).toBeCloseTo(1);
  const factors = table('a/batch-factors.csv');
  expect([factors.header, factors.names]).toEqual([
    ['', 'run 1', "'=<i>2"],
    table('a/W.csv').names,
  ]);
  expect(table('a/quality.csv').values[0][0]).toBe(
    factors.names.reduce((all, it) => all + X[0][genes.indexOf(it)], 0),
  );
  expect(read('a/report.html')).not.toContain('<i>2');

  expect(codesOf(await json('transform v.csv -m a --annotations meta.csv -o b'))).toEqual([]);
  expectClose(table('b/shares.csv').values, shares, 0.02);
  expect(codesOf(await json('transform v.csv -m a -o c'))).toEqual(['unnamed-batch']);
  const nmf = NMF.fromBytes(readFileSync(path('a/model.nmf')));
  expectClose(rowsOf((await nmf.explain(X, { batch })).shares), shares, 0.02);

  const entries = X.flatMap((row, t) => row.flatMap((value, n) => (value ? [[n, t, value]] : [])));
  write('v.mtx', toMarket([150, 120], entries));
  write('cells.txt', cells.join('\n'));
  await json(
    `fit v.mtx --column-names-file cells.txt -r 3 ${CELLS} --min-samples 60 --blocks kept -o d`,
  );
  expectClose(table('d/batch-factors.csv').values, factors.values, 0.05);
  expect(nmi(table('d/shares.csv').values, labels)).toBeCloseTo(1);
});

test("known components come back as they were given, whatever the preset's scale and restarts", async () => {
  await json('fit v.csv -r 3 -o start');
  for (const fix of ['--fix-w', '--fix-w 1', '--init-h start/H.csv --fix-h 1']) {
    const { stderr } = await json(
      `fit v.csv --preset topics --init-w start/W.csv ${fix} -o known -f`,
    );
    expect(stderr).toContain('--restarts auto (in place of --restarts 6)');
    const first = (folder) =>
      fix.includes('-h')
        ? table(`${folder}/H.csv`).values[0]
        : table(`${folder}/W.csv`).values.map(([it]) => it);
    expect(first('known')).toEqual(first('start'));
  }
});

test('a survey takes the preset and the batches', async () => {
  const summary = await json(
    `survey v.csv --ranks 2-4 --restarts 3 --folds 3 --workers 1 ${CELLS} -o s`,
  );
  expect(summary).toMatchObject({ recommended: 3, settings: { scale: 'spread', batch: 'run' } });
  expect(table('s/batch-factors.csv').names).toEqual(genes);
  expect(read('s/survey.html')).toContain('2 batches corrected');
});

test("the report of a cube has each part's spectrum and map", async () => {
  const { X: pixels, parts } = plantScene({ seed: 1, rank: 3, shape: 0.3, pixels: 600, bands: 40 });
  const header =
    "{'descr': '<f4', 'fortran_order': False, 'shape': (20, 30, 40), }".padEnd(117) + '\n';
  const values = Buffer.from(Float32Array.from(pixels.flat()).buffer);
  writeFileSync(
    path('cube.npy'),
    Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, 'latin1'), values]),
  );
  write('flat.csv', transposed(pixels));
  for (const input of ['cube.npy --min-total 20', 'flat.csv --map 30x20']) {
    const { cost, history } = await json(`fit ${input} -r 3 --preset spectra -o m -f`);
    expect(cost).toBeGreaterThan(history.at(-1));
    expect(meanAngle(transposed(table('m/W.csv').values), parts)).toBeLessThan(0.03);
    const maps = [...read('m/report.html').matchAll(/base64,([^"]+)" alt="The map of/g)];
    const sizes = maps.map(([, text]) =>
      [16, 20].map((at) => Buffer.from(text, 'base64').readUInt32BE(at)),
    );
    expect(sizes).toEqual(ALL.map(() => [30, 20]));
    expect(read('m/report.html')).toContain('The spectrum of Component 1');
  }
  const { pure, stderr } = await json('fit cube.npy -r 3 --preset spectra --no-pure -o n');
  expect([pure, stderr]).toEqual([
    false,
    expect.stringContaining('--no-pure (in place of --pure)'),
  ]);
});

write('part.csv', 'cell,run\nc0,a\nc1,b\n');
test.each([
  ['--batch run', 'have no annotation "run". --annotations brings'],
  ['--annotations meta.csv --batch Run', 'they have "run", "kind"'],
  ['--annotations part.csv --batch run', 'is not known for 118 samples: "c2"'],
  ['--annotations nowhere.csv', 'Cannot read nowhere.csv'],
  ['--preset genes', 'cells, topics, spectra'],
  ['--map 10x10', 'makes 100 pixels, but v.csv has 120 samples'],
  ['--pure --init-h v.csv --fix-h', '--pure cannot be used with --fix-h'],
  ['--scale spread --weights v.csv', 'Weights cannot be used with scale'],
])('fit %s is refused', async (flags, message) => {
  const { code, stderr } = await run(`fit v.csv -r 3 -o refused ${flags}`);
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
});
