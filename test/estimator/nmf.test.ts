import * as tf from '@tensorflow/tfjs';
import { NMF } from '../../src/index.js';
import { fit, relativeError, toSparse } from '../support/problems.js';
import { cost, multiply, table, total, transpose } from '../support/reference.js';
import { costOf, forbidLeaks, makeSamples, take } from './support.js';

forbidLeaks();
const X = makeSamples();
const fitted = (options = {}, data: any = X) => new NMF({ rank: 3, ...options }).fit(data);

describe('fit', () => {
  test('is factorize on the transpose, with components that sum to 1', async () => {
    const nmf = await fitted({ seed: 4, restarts: 3 });
    const { history, stopReason } = await fit(transpose(X), { rank: 3, seed: 4, restarts: 3 });
    expect([nmf.history, nmf.stopReason]).toEqual([history, stopReason]);
    expect(nmf.components.shape).toEqual([3, 12]);
    for (const row of await take(nmf.components)) expect(total(row)).toBeCloseTo(1, 5);
  });

  test('takes tensors, sparse matrices and the graph alike', async () => {
    const data = makeSamples(20, 12, 2, 0.6);
    const tensor = tf.tensor2d(data);
    const options = { maxIterations: 5 };
    const expected = await take((await fitted(options, data)).components);
    for (const nmf of [
      await fitted(options, tensor),
      await fitted(options, toSparse(data)),
      await fitted({ ...options, kernels: 'graph' }, data),
    ]) {
      expect(relativeError(await take(nmf.components), expected)).toBeLessThan(1e-3);
    }
    tensor.dispose();
  });

  test('reports progress, and keeps what it learned before an abort', async () => {
    const stop = new AbortController();
    const seen = [];
    const nmf = await new NMF({ rank: 3 }).fit(X, {
      signal: stop.signal,
      onIteration: ({ iteration, cost }) => (seen.push(cost), iteration === 4 && stop.abort()),
    });
    expect([nmf.stopReason, nmf.history.slice(1)]).toEqual(['aborted', seen]);
    expect(await costOf(nmf, X)).toBeLessThan(seen[3]);
    await expect(nmf.transform(X, { signal: stop.signal })).rejects.toBe(stop.signal.reason);
  });

  test('starts anew unless a warm start is asked for', async () => {
    const nmf = await fitted();
    const cold = nmf.history;
    await nmf.fit(X, { warmStart: true });
    expect(nmf.history[0]).toBeLessThan(1.01 * cold.at(-1));
    expect(nmf.history.at(-1)).toBeLessThan(1.0001 * cold.at(-1));
    expect((await nmf.fit(X)).history).toEqual(cold);
  });

  test('a warm start learns a feature that was empty before', async () => {
    const nmf = await fitted(
      {},
      X.map((row) => [0, ...row.slice(1)]),
    );
    await nmf.fit(X, { warmStart: true });
    expect(await costOf(nmf, X)).toBeLessThan(1.02 * (await fitted()).history.at(-1));
  });

  test('a failed fit leaves the model as it was', async () => {
    const nmf = await fitted();
    const bytes = nmf.toBytes();
    const onIteration = () => Promise.reject(new Error('mine'));
    await expect(nmf.fit(makeSamples(9, 5), { onIteration })).rejects.toThrow('mine');
    expect(nmf.toBytes()).toEqual(bytes);
  });
});

describe('transform', () => {
  test.each([{}, { solver: 'mu', maxIterations: 3 }, { l1W: 0.5, l1H: 0.5 }])(
    'agrees with fitTransform and leaves the dictionary bit-identical: %j',
    async (options) => {
      const nmf = new NMF({ rank: 3, ...options });
      const codes = await take(nmf.fitTransform(X));
      const bytes = nmf.toBytes();
      const components = await take(nmf.components);
      expect((await costOf(nmf, X)) / cost(X, codes, components)).toBeCloseTo(1, 5);
      expect(nmf.toBytes()).toEqual(bytes);
      const penalized = cost(X, codes, components, { l1W: options.l1H, l1H: options.l1W });
      expect(penalized).toBeLessThan(1.00001 * nmf.history.at(-1));
      if (nmf.stopReason === 'converged')
        expect(penalized).toBeGreaterThan(0.999 * nmf.history.at(-1));
    },
  );

  test('has its own budget', async () => {
    const [short, long] = [await fitted({ transformIterations: 1 }), await fitted()];
    expect(short.history).toEqual(long.history);
    expect(await costOf(short, X)).toBeGreaterThan(1.01 * (await costOf(long, X)));
  });

  test('gives a sample the same code alone and among far larger ones', async () => {
    const nmf = await fitted();
    const mixed = X.map((row, t) => row.map((x) => x * (t % 2 ? 1e12 : 1e-6)));
    const together = await take(nmf.transform(mixed));
    for (let t = 0; t < 10; t++) {
      const [alone] = await take(nmf.transform([mixed[t]]));
      expect(relativeError(together[t], alone)).toBeLessThan(1e-3);
    }
  });

  test.each([(rows) => rows, toSparse])(
    'passes over features that training never saw',
    async (form) => {
      const blank = X.map((row) => [0, ...row]);
      const nmf = await fitted({ onWarning() {} }, form(blank));
      const novel = [...X.map((row) => [1000, ...row]), [5, ...X[0].map(() => 0)]];
      const codes = await take(nmf.transform(form(novel)));
      expect(codes.pop()).toEqual([0, 0, 0]);
      expect(relativeError(codes, await take(nmf.transform(blank)))).toBeLessThan(1e-3);
      const score = await nmf.score(form(novel));
      expect(score.cost / nmf.history.at(-1)).toBeCloseTo(1, 2);
      expect(score.unseen).toBeCloseTo(40005 / total(novel.flat()), 6);
    },
  );

  test('is undone by inverseTransform', async () => {
    const nmf = await fitted();
    const codes = [
      [1, 2, 3],
      [0, 0, 5],
    ];
    const samples = await take(nmf.inverseTransform(codes));
    expect(relativeError(samples, multiply(codes, await take(nmf.components)))).toBeLessThan(1e-6);
    expect(relativeError(await take(nmf.transform(samples)), codes)).toBeLessThan(1e-2);
  });
});

test('score gives the cost and the deviance explained over independence', async () => {
  const nmf = await fitted({ l1W: 0.1, l1H: 0.1 });
  const held = makeSamples(60).slice(40);
  const profile = transpose(held).map((column) => total(column) / total(held.flat()));
  const baseline = cost(
    held,
    held.map((row) => [total(row)]),
    [profile],
  );
  const expected = await costOf(nmf, held);
  const score = await nmf.score(held);
  expect(score.cost / expected).toBeCloseTo(1, 4);
  expect(score.devianceExplained).toBeCloseTo(1 - expected / baseline, 4);
  expect((await nmf.score([held[0]])).devianceExplained).toBeNaN();
});

describe('missing values and weights', () => {
  const parts = table(3, 12, (r, f) => 1 + 9 * +(f % 3 === r) + ((r * f) % 5));
  const exact = multiply(makeSamples(40, 3, 5), parts);
  const hidden = (t: number, f: number) => (7 * t + f) % 5 === 0;
  const fill = (value: number) => table(40, 12, (t, f) => (hidden(t, f) ? value : exact[t][f]));
  const mask = table(40, 12, (t, f) => +!hidden(t, f));
  const impute = async (data, options, call = {}) => {
    const nmf = new NMF({ rank: 3, ...options });
    return take(nmf.inverseTransform(await take(nmf.fitTransform(data, call)))).finally(() =>
      nmf.dispose(),
    );
  };

  test('gaps are imputed, and differ from zeros', async () => {
    const options = { missing: 'nan' };
    expect(relativeError(await impute(fill(NaN), options), exact)).toBeLessThan(0.01);
    expect(relativeError(await impute(toSparse(fill(NaN)), options), exact)).toBeLessThan(0.01);
    expect(relativeError(await impute(fill(0), options), exact)).toBeGreaterThan(0.2);
  });

  test('an entry of weight 0 has no say', async () => {
    expect(relativeError(await impute(fill(999), {}, { weights: mask }), exact)).toBeLessThan(0.01);
  });

  test('a weight of 2 counts a sample twice', async () => {
    const weights = X.map((row, t) => row.map(() => (t < 10 ? 2 : 1)));
    const twice = [...X, ...X.slice(0, 10)];
    const nmf = await new NMF({ rank: 3, tolerance: 1e-7 }).fit(X, { weights });
    const other = await fitted({ tolerance: 1e-7 }, twice);
    expect(nmf.history.at(-1) / other.history.at(-1)).toBeCloseTo(1, 3);
    const [a, b] = [await nmf.score(X, { weights }), await nmf.score(twice)];
    expect(a.cost / b.cost).toBeCloseTo(1, 4);
    expect(a.devianceExplained).toBeCloseTo(b.devianceExplained, 4);
  });

  test('gaps are left out of the score, and a sample of gaps has a zero code', async () => {
    const nmf = await fitted({ missing: 'nan' });
    const gappy = X.map((row, t) => row.map((x, f) => (hidden(t, f) ? NaN : x)));
    const [codes, components] = [await take(nmf.transform(gappy)), await take(nmf.components)];
    const expected = cost(X, codes, components, { weights: mask });
    expect((await nmf.score(gappy)).cost / expected).toBeCloseTo(1, 4);
    expect(await take(nmf.transform([X[0].map(() => NaN)]))).toEqual([[0, 0, 0]]);
  });
});

describe('given components', () => {
  const parts = table(3, 9, (r, f) => (Math.floor(f / 3) === r ? 0.1 + f : 0)).map((row) =>
    row.map(Math.fround),
  );
  const codes = table(30, 3, (t, r) => (t * (r + 2) + r) % 7);
  const mixed = multiply(codes, parts);

  test('all of them need no fit, and survive one', async () => {
    const nmf = new NMF({ rank: 3, init: { components: parts }, fixed: true });
    expect(relativeError(await take(nmf.transform(mixed)), codes)).toBeLessThan(1e-4);
    await nmf.fit(mixed);
    await nmf.partialFit(mixed);
    expect(await take(nmf.components)).toEqual(parts);
  });

  test('the free ones find what the fixed ones leave', async () => {
    const init = { components: parts.slice(0, 2) };
    const nmf = await fitted({ init, fixed: true, restarts: 2 }, mixed);
    const [first, second, learned] = await take(nmf.components);
    expect([first, second]).toEqual(init.components);
    const expected = parts[2].map((x) => x / total(parts[2]));
    expect(relativeError(learned, expected)).toBeLessThan(0.01);
  });

  test('those that are not listed as fixed are a start', async () => {
    const components = parts.map((row) => row.map((x) => x + 1));
    const nmf = await fitted({ init: { components }, fixed: [1] }, mixed);
    const result = await take(nmf.components);
    expect(relativeError(result[1], components[1])).toBeLessThan(1e-7);
    expect(result[0][8]).toBeLessThan(0.01);
  });
});

describe('errors', () => {
  test.each([
    [{ rank: 0 }, "rank must be a whole number from 1 to 2048, or 'auto'; got 0."],
    [{ rank: 2, nComponents: 2 }, "There is no option 'nComponents'."],
    [{ rank: 2, fixed: true }, 'fixed needs init: { components }'],
    [{ rank: 2, init: { W: [[1]] } }, "init must be 'random', 'nndsvd' or { components }"],
    [{ rank: 1, init: { components: [[1], [2]] } }, 'has 2 rows, more than the rank, 1.'],
    [{ rank: 2, init: { components: [[1]] }, fixed: [1] }, 'fixed lists 1; init.components has'],
    [{ rank: 2, componentNames: ['a'] }, 'componentNames has 1 names for 2 components.'],
  ])('options %j', (options, message) => {
    expect(() => new NMF(options as any)).toThrow(message);
  });

  test('places are named as the caller has them', async () => {
    const nmf = new NMF({ rank: 1 });
    const values = Float32Array.of(1, 1, -2, 1, 1, 1);
    await expect(nmf.fit({ shape: [2, 3], values })).rejects.toThrow(
      'X has a negative entry, -2, at row 0, column 2.',
    );
    await expect(nmf.fit(toSparse([[1, NaN]]))).rejects.toThrow('X has NaN at row 0, column 1.');
    await expect(nmf.fit([[1, 2]], { weights: [[1], [2]] })).rejects.toThrow(
      'weights is 2×1, but X is 1×2.',
    );
    await nmf.fit(X);
    await expect(nmf.transform(transpose(X))).rejects.toThrow(
      'X has 40 features, but the model has 12. Samples must be rows.',
    );
    await expect(nmf.inverseTransform([[1, 2]])).rejects.toThrow('but the rank is 1.');
  });

  test('before a fit, during one and after dispose', async () => {
    const nmf = new NMF({ rank: 3 });
    await expect(nmf.transform(X)).rejects.toThrow('call fit() first');
    const running = nmf.fit(X);
    await expect(nmf.fit(X)).rejects.toThrow('being fitted already');
    await running;
    const components = tf.tidy(() => (nmf.components.sum(), nmf.components));
    nmf.dispose();
    nmf.dispose();
    expect(components.isDisposed).toBe(true);
    await expect(nmf.fit(X)).rejects.toThrow('has been disposed');
    expect(() => nmf.components).toThrow('has been disposed');
  });
});
