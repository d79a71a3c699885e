import * as tf from '@tensorflow/tfjs';
import { explain, factorize, NMF } from '../../src/index.js';
import { near, rowsOf } from '../analysis/support.js';
import { transpose } from '../support/reference.js';
import { forbidLeaks, memoryCheckpoint, take } from './support.js';

forbidLeaks();

// prettier-ignore
const [components, codes] = [[[6, 3, 1, 0], [0, 1, 0, 4]], [[4, 0], [1, 6], [3, 2], [0, 5]]];
const X = codes.map(([a, b]) => components[0].map((w, n) => a * w + b * components[1][n]));
const featureNames = [...'abcd'];
const known = { components, featureNames, componentNames: ['P', 'Q'] };
const reversed = (rows) => rows.map((row) => [...row].reverse());

function open(options = {}) {
  const heard = [];
  const onDiagnostic = ({ code, details }) => heard.push({ code, ...details });
  return { heard, nmf: new NMF({ rank: 2, init: known, fixed: true, onDiagnostic, ...options }) };
}

describe('features by name', () => {
  test('are matched in any order, and strangers are left out', async () => {
    const { nmf, heard } = open();
    const shuffled = reversed(X).map((row) => [7, ...row]);
    const options = { featureNames: [...'zdcba'] };
    expect(await take(nmf.transform(shuffled, options))).toEqual(near(codes, 2));
    expect(heard).toMatchObject([{ code: 'unseen-features', features: [0] }]);
    expect(await nmf.score(shuffled, options)).toMatchObject({
      cost: expect.closeTo(0, 2),
      unseen: expect.closeTo(28 / 173),
    });
  });

  test('that are absent need a decision', async () => {
    const { nmf, heard } = open();
    const part = X.map((row) => row.slice(1));
    const encode = (absent?) => take(nmf.transform(part, { featureNames: [...'bcd'], absent }));
    await expect(encode()).rejects.toThrow(
      /X lacks 1 of the model's 4 features: "a".*absent: 'skip'/,
    );
    expect(await encode('skip')).toEqual(near(codes, 2));
    expect(await encode('zero')).toEqual(
      near(await take(nmf.transform(part.map((row) => [0, ...row]))), 3),
    );
    expect(heard[0]).toEqual({ code: 'absent-features', names: ['a'], policy: 'skip' });
  });

  test('are refused by a model without names', async () => {
    const { nmf } = open({ init: { components } });
    await expect(nmf.transform(X, { featureNames })).rejects.toThrow('the model has no names');
  });
});

describe('known components', () => {
  test("are put in the data's order, and a subset keeps its names", async () => {
    const { nmf, heard } = open({ init: { ...known, use: ['Q'] }, featureNames: [...'dcba'] });
    await nmf.fit(reversed(X));
    expect(nmf.componentNames).toEqual(['Q', 'component_2']);
    expect((await take(nmf.components))[0]).toEqual([4, 0, 1, 0]);
    expect(heard).toEqual([]);
    expect(() => open({ init: { ...known, use: ['R'] } })).toThrow('init.use lists "R"');
  });

  test('must cover the data if any component is learned', async () => {
    const { nmf } = open({ rank: 3, featureNames: [...'abcz'] });
    await expect(nmf.fit(X)).rejects.toThrow(
      'init.components lacks 1 feature of featureNames: "z"',
    );
  });

  test('that are named and free to move are warned of', async () => {
    const { nmf, heard } = open({ fixed: [0] });
    await nmf.fit(X);
    expect(heard).toEqual([{ code: 'named-components-free', components: [1] }]);
  });
});

test('a filter is saved, and honoured by transform', async () => {
  const wide = [...X.map((row, t) => [...row, t ? 0 : 50]), [1, 0, 0, 1, 0]];
  const filter = { minTotal: 5, minSamples: 2 };
  const options = { init: 'random', fixed: false, filter, featureNames: [...'abcde'] };
  const { nmf, heard } = open(options);
  await nmf.fit(wide, { checkpoint: memoryCheckpoint() });
  expect(heard).toEqual([{ code: 'thin-samples', samples: [4], minTotal: 5 }]);

  const onWarning = jest.fn();
  const loaded = NMF.fromBytes(nmf.toBytes(), { onWarning });
  const rebuilt = await take(loaded.inverseTransform(await take(loaded.transform(wide))));
  expect(rebuilt).toEqual(near([...X.map((row) => [...row, 0]), [0, 0, 0, 0, 0]], 1));
  expect((await loaded.score(X, { featureNames })).cost).toBeLessThan(0.01);
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('total under 5')]]);
  expect(await take(loaded.transform([wide[4]]))).toEqual([[0, 0]]);
  await expect(loaded.partialFit(wide)).rejects.toThrow('partialFit cannot apply a filter');
  loaded.dispose();
});

test('explain says the same of the estimator and of factorize', async () => {
  const reference = {
    components: [
      [4, 0, 1, 0.1],
      [1, 1, 1, 1],
    ],
    featureNames: [...'dcba'],
    componentNames: ['R', 'flat'],
  };
  const fit = await factorize(transpose(X), {
    rank: 2,
    init: { W: transpose(components) },
    fixed: { W: true },
  });
  const options = { top: 1, reference };
  for (const result of [
    await explain(transpose(X), fit, { ...options, featureNames }),
    await open().nmf.explain(reversed(X), { ...options, featureNames: [...'dcba'] }),
  ]) {
    expect(rowsOf(result.shares)).toEqual(
      near(
        [
          [1, 0],
          [0.25, 0.75],
          [0.75, 0.25],
          [0, 1],
        ],
        2,
      ),
    );
    expect(result.topFeatures.map(({ largest }) => largest.map(({ name }) => name))).toEqual([
      ['a'],
      ['d'],
    ]);
    expect([...result.quality.total]).toEqual([40, 40, 40, 25]);
    expect(result.devianceExplained).toBeCloseTo(1, 3);
    expect(result.matches[1]).toEqual({
      index: 0,
      name: 'R',
      cosine: expect.closeTo(Math.sqrt(17 / 17.01), 5),
    });
  }
  await expect(explain(X.slice(1), fit)).rejects.toThrow('no factors of V, which is 3×4');
  fit.dispose();
});

test('tensors may be [..., features]', async () => {
  const { nmf } = open();
  const [stack, one, skewed] = [
    tf.tensor(X.flat(), [2, 2, 4]),
    tf.tensor(X[1]),
    tf.ones([4, 1, 4]),
  ];
  const encoded = await nmf.fitTransform(stack, { weights: stack });
  expect(await take(nmf.inverseTransform(encoded))).toEqual(near(stack.arraySync(), 1));
  expect(await take(encoded)).toEqual(near([codes.slice(0, 2), codes.slice(2)], 1));
  expect(await take(nmf.transform(one))).toEqual(near(codes[1], 2));
  await expect(nmf.score(stack, { weights: skewed })).rejects.toThrow(
    'weights is 4×1×4, but X is 2×2×4',
  );
  await nmf.fitDataset([stack]);
  tf.dispose([stack, one, skewed]);
  nmf.dispose();
});

test('a recipe is checked, and kept through saving and fitting again', async () => {
  const recipe = { kind: 'text', words: featureNames } as const;
  const loaded = NMF.fromBytes((await new NMF({ rank: 2, recipe }).fit(X)).toBytes());
  expect(NMF.fromBytes((await loaded.fit(X)).toBytes()).recipe).toEqual(recipe);
  await expect(new NMF({ rank: 1, recipe }).fit([[1, 2]])).rejects.toThrow('the model has 4');
});
