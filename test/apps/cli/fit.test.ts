import { readdirSync } from 'node:fs';
import { NMF } from '../../../src/estimator/index.js';
import { factorize } from '../../../src/fit/factorize.js';
import { readSavedModel } from '../../../src/node/saved-model-file.js';
import {
  CELLS,
  CODES,
  COUNTS,
  expectClose,
  GENES,
  multiply,
  named,
  PARTS,
  transposed,
  workspace,
} from './support.js';

const { run, json, write, path, read, table } = workspace();
const fitted = (folder) =>
  multiply(table(`${folder}/W.csv`).values, table(`${folder}/H.csv`).values);
const changed = (value) =>
  COUNTS.map((row, i) => row.map((v, j) => (i === 1 && j === 2 ? value : v)));
write('v.csv', named(COUNTS));

test('writes named factors, a model and a report, and says what it read', async () => {
  const { code, stdout, stderr } = await run('fit v.csv --rank 2 --out a/b');
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toMatch(/^Read v.csv: 6×5 table, dense, row and column names, no missing cells/);
  expect(stderr).toMatch(/^iteration 1\/500, cost [\d.]+$/m);
  expect(stderr).not.toMatch(/\r|\p{Cc}\[| left|Hi, looks like/u);
  expect(readdirSync(path('a/b')).sort()).toEqual(
    'H.csv W.csv components.csv model.nmf quality.csv report.html shares.csv top-features.csv'.split(
      ' ',
    ),
  );

  const components = ['component_1', 'component_2'];
  expect(table('a/b/W.csv')).toMatchObject({ header: ['', ...components], names: GENES });
  expect(table('a/b/H.csv')).toMatchObject({ header: ['', ...CELLS], names: components });
  expectClose(fitted('a/b'), COUNTS);
  const model = await readSavedModel(path('a/b/model.nmf'));
  expect(model.featureNames).toEqual(GENES);
  expect([...model.dictionary.values]).toEqual(table('a/b/W.csv').values.flat().map(Math.fround));
  expect(read('a/b/report.html')).toContain('NKG7');
});

test('the solver flags give what the same options give in the library', async () => {
  const summary = await json(
    'fit v.csv -r 2 -o flags --solver dna --seed 7 --restarts 2 --max-iterations 4 --tolerance 0 ' +
      '--l1-w 0.5 --l1-h 0.25 --epsilon 0.3 --alpha 0.5 --kernels graph --backend cpu',
  );
  // prettier-ignore
  const expected = await factorize(COUNTS, {
    rank: 2, solver: 'dna', seed: 7, restarts: 2, maxIterations: 4, tolerance: 0,
    l1W: 0.5, l1H: 0.25, epsilon: 0.3, alpha: 0.5, kernels: 'graph',
  });
  const { history, restartCosts, seed } = expected;
  expected.dispose();
  expect(summary).toMatchObject({
    history,
    restartCosts,
    seed,
    backend: 'cpu',
    kernels: 'graph',
    warnings: [],
  });
  expect(summary.stderr).not.toMatch(/Hi, looks like/);
});

test('--transpose reads one sample per row', async () => {
  write('rows.csv', transposed(named(COUNTS)));
  const summary = await json('fit rows.csv -r 2 -o rows --transpose --init nndsvd --threads 2');
  expect(summary).toMatchObject({ input: { features: 6, samples: 5 }, threads: 2 });
  expect(table('rows/W.csv').names).toEqual(GENES);
  expectClose(fitted('rows'), COUNTS);
});

test('deviance explained is that of the estimator', async () => {
  const noisy = COUNTS.map((row, i) => row.map((v, j) => v + ((i * i + 3 * j * i) % 7)));
  write('noisy.csv', named(noisy));
  const { devianceExplained } = await json('fit noisy.csv -r 2 -o noisy --tolerance 1e-7');
  const model = new NMF({ rank: 2, tolerance: 1e-7 });
  await model.fit(transposed(noisy));
  expect(devianceExplained).toBeCloseTo(
    (await model.score(transposed(noisy))).devianceExplained,
    3,
  );
  model.dispose();
});

test('missing cells are left out unless --missing says otherwise', async () => {
  write('gap.csv', named(changed('NA')));
  expect((await json('fit gap.csv -r 2 -o gap')).stderr).toContain('Leaving 1 missing cell out');
  expectClose(fitted('gap'), COUNTS);

  await json('fit gap.csv -r 2 -o zero --missing zero');
  expect(fitted('zero')[1][2]).toBeLessThan(COUNTS[1][2] - 1);

  const { code, stderr } = await run('fit gap.csv -r 2 -o stop --missing error');
  expect([code, stderr]).toEqual([1, expect.stringContaining('feature "CD3D", sample "cyd"')]);
});

test('weights are matched to the data by name', async () => {
  write('outlier.csv', named(changed(500)));
  const weights = changed(-1).map((row) => row.map((v) => (v < 0 ? 0 : 1)));
  const [header, ...rows] = named(weights).map(([name, ...cells]) => [
    name,
    ...cells.slice(1),
    cells[0],
  ]);
  write('weights.csv', [header, ...rows.reverse()]);
  await json('fit outlier.csv -r 2 -o weighted --weights weights.csv');
  expectClose(fitted('weighted'), COUNTS);

  write('few.csv', [header, ...rows.slice(1)]);
  const { code, stderr } = await run('fit outlier.csv -r 2 -o few --weights few.csv');
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('lacks 1 feature of outlier.csv: "IL32"'),
  ]);
});

test('known components keep their names and values, and more can be added', async () => {
  const [header, ...rows] = named(PARTS, GENES, ['SBS1', 'SBS5']);
  write('known.csv', [header, ...rows.reverse()]);
  await json('fit v.csv --init-w known.csv --fix-w -o known');
  expect(table('known/W.csv').values).toEqual(PARTS);
  expect(table('known/H.csv').names).toEqual(['SBS1', 'SBS5']);
  expectClose(table('known/H.csv').values, CODES);

  write(
    'one.csv',
    named(
      PARTS.map(([w]) => [w]),
      GENES,
      ['SBS1'],
    ),
  );
  const { components } = await json('fit v.csv -r 2 --init-w one.csv --fix-w SBS1 -o more');
  expect(components).toEqual(['SBS1', 'component_2']);
  expect(table('more/W.csv').values.map(([w]) => w)).toEqual(PARTS.map(([w]) => w));
  expectClose(fitted('more'), COUNTS);
});

test('a fit goes on from the W.csv and H.csv of another', async () => {
  write('bare.csv', COUNTS);
  const first = await json('fit bare.csv -r 2 -o first --solver mu --max-iterations 3');
  expect(first.warnings).toEqual([expect.stringContaining('Raise --max-iterations')]);
  expect(table('first/W.csv').names[0]).toBe('feature_1');
  const second = await json('fit v.csv --init-w first/W.csv --init-h first/H.csv -o second');
  expect(second.history[0]).toBeCloseTo(first.cost, 3);
});

test("warnings use the command line's flags and the components' names", async () => {
  write('zeros.csv', '0,0,0\n0,0,0\n');
  const { warnings, devianceExplained } = await json('fit zeros.csv -r 1 -o zeros --l1-h 1');
  expect(warnings).toContainEqual(expect.stringContaining('--l1-h is set without --l1-w'));
  expect(devianceExplained).toBeNull();
  expect(read('zeros/report.html').split('</main>')[0]).not.toMatch(/NaN|undefined/);

  const dead = await json('fit v.csv -r 8 -o dead --l1-w 1e4 --l1-h 1e4');
  expect(dead.deadComponents.length).toBeGreaterThan(0);
  expect(dead.warnings).toContainEqual(
    expect.stringContaining(`nothing: "${dead.deadComponents[0]}"`),
  );
});
