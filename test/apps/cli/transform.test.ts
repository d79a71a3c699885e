import { writeFile } from 'node:fs/promises';
import { NMF } from '../../../src/estimator/index.js';
import { encodeModel } from '../../../src/model/format.js';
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

const { run, json, write, path, table } = workspace();
const save = (name, parts, rest) =>
  writeFile(
    path(name),
    encodeModel({
      dictionary: { shape: [parts.length, 2], values: Float32Array.from(parts.flat()) },
      options: {},
      history: [],
      ...rest,
    }),
  );
const [HEADER, ...ROWS] = named(COUNTS);

let runs = 0;
async function transform(rows, flags = '', model = 'm.nmf') {
  const name = `run${runs++}`;
  write(`${name}.csv`, rows);
  const summary = await json(`transform ${name}.csv -m ${model} -o ${name} ${flags}`);
  return { ...summary, ...table(`${name}/H.csv`) };
}
async function refusal(rows, model = 'm.nmf') {
  write('bad.csv', rows);
  const { code, stderr } = await run(`transform bad.csv -m ${model} -o bad`);
  expect(code).toBe(1);
  return stderr;
}

beforeAll(() => save('m.nmf', PARTS, { featureNames: GENES, componentNames: ['T', 'NK'] }));

test('matches features by name, and leaves out those the model lacks', async () => {
  const result = await transform([HEADER, ['XIST', 9, 9, 9, 9, 9], ...[...ROWS].reverse()]);
  expect(result).toMatchObject({
    header: ['', ...CELLS],
    names: ['T', 'NK'],
    matchedFeatures: 6,
  });
  expect(result.diagnostics).toMatchObject([
    {
      code: 'unseen-features',
      message: expect.stringContaining('"XIST"'),
      details: { features: [0] },
    },
  ]);
  expectClose(result.values, CODES);
});

test('sparse data is matched in the same way', async () => {
  const entries = [...COUNTS]
    .reverse()
    .flatMap((row, i) => row.flatMap((v, j) => (v ? `${i + 1} ${j + 1} ${v}` : [])));
  write('names.txt', [...GENES].reverse().join('\n'));
  const text = [
    '%%MatrixMarket matrix coordinate real general',
    `6 5 ${entries.length}`,
    ...entries,
    '',
  ].join('\n');
  expectClose((await transform(text, '--row-names-file names.txt')).values, CODES);
});

test('absent features need a decision', async () => {
  const rows = [HEADER, ...ROWS.slice(1)];
  expect(await refusal(rows)).toMatch(/lacks 1 of the model's 6 features: "ACTB".*--absent skip/);
  expectClose((await transform(rows, '--absent skip')).values, CODES);
  const explicit = await transform([...rows, ['ACTB', 0, 0, 0, 0, 0]]);
  expectClose((await transform(rows, '--absent zero')).values, explicit.values, 1e-6);
});

test('other names are refused, unless --by-position is given', async () => {
  const rows = named(COUNTS, ['a', 'b', 'c', 'd', 'e', 'f']);
  expect(await refusal(rows)).toMatch(/no feature names in common.*--transpose/);
  expectClose((await transform(rows, '--by-position')).values, CODES);
});

test('without names, the counts must agree', async () => {
  const result = await transform(COUNTS);
  expect(result.stderr).toContain('Matching features by position');
  expectClose(result.values, CODES);
  expect(await refusal(COUNTS.slice(1))).toMatch(/has 5 features, but the model has 6/);
});

test('repeated names count only if the two lists are the same', async () => {
  const names = ['twin', ...GENES.slice(1, 3), 'twin', ...GENES.slice(4)];
  await save('twins.nmf', PARTS, { featureNames: names });
  const [header, ...rows] = named(COUNTS, names);
  expect((await transform([header, ...rows], '', 'twins.nmf')).matchedFeatures).toBe(6);
  const reversed = await transform([header, ...rows.reverse()], '', 'twins.nmf');
  expect(reversed.matchedFeatures).toBe(4);
  expect(reversed.warnings[0]).toContain('"twin"');
  expectClose(reversed.values, CODES);
});

test("agrees with the estimator, under the model's penalty and with a feature it never saw", async () => {
  const parts = [...PARTS, [0, 0]];
  const data = [...COUNTS, [1, 2, 3, 0, 4]].map((row, i) =>
    row.map((v, j) => (v + ((i * j) % 3)) * (j ? 1 : 1e-3)),
  );
  await save('penalty.nmf', parts, { options: { l1H: 2 } });
  const result = await transform(data, '--no-header --no-row-names', 'penalty.nmf');
  expect(result.warnings).toEqual([expect.stringContaining('no component has')]);

  const init = { components: transposed(parts) };
  const model = new NMF({ rank: 2, l1H: 2, init, fixed: true, onWarning() {} });
  await model.fit(transposed(data));
  const codes = await model.transform(transposed(data));
  const expected = transposed(await codes.array());
  expectClose(result.values, expected, 0.01);
  expect(result.values[0][0] / expected[0][0]).toBeCloseTo(1, 2);
  codes.dispose();
  model.dispose();
});

test('takes the folder that fit wrote', async () => {
  write('v.csv', [HEADER, ...ROWS]);
  await json('fit v.csv -r 2 -o fit');
  const { values } = await transform([HEADER, ...ROWS], '', 'fit');
  expectClose(multiply(table('fit/W.csv').values, values), COUNTS);
});

test("a model keeps its loss and its codes' L2 penalty, which a flag may change", async () => {
  write('squares.csv', [HEADER, ...ROWS]);
  const flags = '--rank 1 --loss frobenius --l2-w 3 --l2-h 3';
  const fitted = await json(`fit squares.csv ${flags} -o squares`);
  const again = await transform([HEADER, ...ROWS], '', 'squares');
  const { dictionary } = await readSavedModel(path('squares/model.nmf'));
  const onW = dictionary.values.reduce((total, w) => total + 1.5 * w * w, 0);
  expect((again.cost + onW) / fitted.cost).toBeCloseTo(1, 3);
  expect((await transform([HEADER, ...ROWS], '--l2-h 0', 'squares')).cost).toBeLessThan(again.cost);
});
