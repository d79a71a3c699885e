import Papa from 'papaparse';
import { coverage, plantTumours } from '../../../scripts/bench/truth.cjs';
import { toMarket } from '../../node/disk/support.js';
import { expectClose, named, transposed, workspace } from './support.js';

const { run, json, write, read, table } = workspace();
const rowsOf = (name) => Papa.parse<any>(read(name), { header: true, skipEmptyLines: true }).data;

const known = plantTumours({ seed: 1, count: 0, rank: 5 }).parts;
const blend = known[2].map((share, n) => (share + known[3][n]) / 2);
const { X, shares } = plantTumours({
  seed: 2,
  count: 40,
  parts: [known[0], known[1], blend],
  dispersion: 0.05,
  present: 0.5,
});
const [types, tumours] = [X[0].map((_, n) => `m${n}`), X.map((_, t) => (t ? `t${t}` : '=<b>0'))];
write('v.csv', named(transposed(X), types, tumours));
write('known.csv', named(transposed(known), types, ['A', 'B', '<C>', 'D', 'E']));

test('the preset needs no rank, and gives stability, mixes and intervals that transform repeats', async () => {
  const summary = await json(
    'fit v.csv --preset signatures --reference known.csv --intervals -o a',
  );
  expect(summary).toMatchObject({ rank: 3, stability: [1, 1, 1], diagnostics: [] });
  expect(summary.dispersion / 0.05).toBeCloseTo(1, 0.4);
  expect(summary.stderr).toMatch(/Preset signatures: --rank auto .*--consensus\n[^]*start 1\/10/);
  expect(
    rowsOf('a/components.csv')
      .map(({ mix, stability }) => [mix.replace(/\d+% /g, '').length, stability])
      .sort(),
  ).toEqual([
    [0, '1'],
    [0, '1'],
    [7, '1'],
  ]);
  const page = read('a/report.html');
  expect(page).toMatch(/Stability 1\.00\. Like \d+% [^.]*&#60;C&#62;/);
  expect(page).toMatch(/<h2>Intervals<\/h2>[^]*=&#60;b&#62;0/);
  expect(rowsOf('a/intervals.csv')[0]).toMatchObject({
    sample: "'=<b>0",
    component: summary.components[0],
  });

  await json('transform v.csv -m a --intervals -o b');
  expectClose(table('b/shares.csv').values, table('a/shares.csv').values, 1e-2);
  const [first, second] = ['a', 'b'].map((it) => [
    rowsOf(`${it}/intervals.csv`).map(({ upper }) => +upper),
  ]);
  expectClose(second, first, 1e-2);

  await json('transform v.csv -m a -o b --force');
  expect(() => read('b/intervals.csv')).toThrow('ENOENT');
});

test('with a catalogue it prunes, and the intervals cover the truth', async () => {
  const summary = await json(
    'fit v.csv --preset signatures --init-w known.csv --fix-w --intervals -o c',
  );
  expect(summary.stderr).toContain(
    'Preset signatures: --loss negative-binomial --log-h 2 --prune cohort\n',
  );
  expect(table('c/shares.csv').values.map((row) => row[4])).toEqual(X.map(() => 0));
  const [lower, upper] = ['lower', 'upper'].map((end) => ({
    values: rowsOf('c/intervals.csv').map((row) => +row[end]),
  }));
  const truth = shares.map(([a, b, both]) => [a, b, both / 2, both / 2, 0]);
  expect(coverage({ lower, upper }, truth)[0]).toBeGreaterThan(0.9);
});

test('--rank auto surveys any data, on disk too', async () => {
  write(
    'v.mtx',
    toMarket(
      [X[0].length, X.length],
      transposed(X).flatMap((row, n) => row.map((v, t) => [n, t, v])),
    ),
  );
  const summary = await json('fit v.mtx --rank auto --blocks blocks -o d');
  expect(summary.rank).toBe(3);
  expect(summary.stderr).toContain('Chose rank 3. Rank 3 ');
  const { stderr } = await run('fit v.mtx --rank 3 --consensus --blocks blocks -o e');
  expect(stderr).toContain('where --consensus cannot work');
});

test('a survey takes the preset and a reference', async () => {
  const summary = await json(
    'survey v.csv --ranks 3 --restarts 2 --folds 2 --preset signatures --reference known.csv -o f',
  );
  expect(summary.dispersion / 0.05).toBeCloseTo(1, 0.4);
  expect(
    summary.ranks[0].matches
      .flatMap(({ mix, name }) => mix?.members.map((it) => it.name) ?? name)
      .sort(),
  ).toEqual(['<C>', 'A', 'B', 'D']);
  expect(rowsOf('f/rank-3/components.csv').filter(({ mix }) => mix)).toHaveLength(1);
  expect(read('f/survey.html')).toMatch(/Like \d+% [^.]*&#60;C&#62;/);
});

test.each([
  ['--rank auto --init-w known.csv', '--rank auto cannot be used with --init-w'],
  ['--rank many', "or 'auto'"],
  ['--rank 2 --prune often', 'a number above 0, or cohort'],
  ['--rank 2 --dispersion 0.1', "is for the loss 'negative-binomial'"],
  ['--rank 2 --loss frobenius --intervals', 'not for the loss frobenius'],
])('%s is refused', async (flags, message) => {
  const { code, stderr } = await run(`fit v.csv ${flags} -o never`);
  expect(code).not.toBe(0);
  expect(stderr).toContain(message);
});
