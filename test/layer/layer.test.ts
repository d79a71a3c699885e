import * as tf from '@tensorflow/tfjs';
import { klDivergence, klLoss, NMF, nmfDecoder, nmfLayer } from '../../src/index.js';
import { makeSamples, take } from '../estimator/support.js';
import { relativeError } from '../support/problems.js';
import { table } from '../support/reference.js';
import { run } from './suite.js';

const X = makeSamples(24, 8);

describe('calls', () => {
  test('act on the last axis of any rank', async () => {
    const layer = nmfLayer({ rank: 3 });
    const codes = await run(layer, X);
    expect(await run(layer, X[2])).toEqual(codes[2]);
    const images = layer.apply(tf.tensor(X.flat(), [2, 3, 4, 8])) as tf.Tensor;
    expect(images.shape).toEqual([2, 3, 4, 3]);
    expect(await take(images.reshape([24, 3]))).toEqual(codes);
    expect((layer.apply(tf.zeros([0, 8])) as tf.Tensor).shape).toEqual([0, 3]);
    expect((layer.apply(tf.input({ shape: [null, 8] })) as any).shape).toEqual([null, null, 3]);
  });

  test('take integers, and count negative inputs as zero with no gradient', async () => {
    const layer = nmfLayer({ rank: 2 });
    const expected = await run(layer, [[3, 0, 1]]);
    expect(await run(layer, [[3, -7, 1]])).toEqual(expected);
    expect(await take(layer.apply(tf.tensor([[3, 0, 1]], [1, 3], 'int32')) as any)).toEqual(
      expected,
    );
    const gradient = tf.grad((x) => layer.apply(x) as tf.Tensor)(tf.tensor([[3, -7, 1]]));
    expect((await take(gradient))[0].map((g) => g !== 0)).toEqual([true, false, true]);
  });

  test('read nothing back and leave one tensor', () => {
    const layer = nmfLayer({ rank: 3 });
    const x = tf.tensor(X);
    layer.apply(x);
    const reads = ['read', 'readSync'].map((name) => jest.spyOn(tf.engine(), name as any));
    const before = tf.memory().numTensors;
    layer.apply(x);
    expect(tf.memory().numTensors).toBe(before + 1);
    for (const read of reads) expect(read).not.toHaveBeenCalled();
    jest.restoreAllMocks();
  });

  test('on CUDA keep their constants until the layer goes', () => {
    const x = tf.tensor(X);
    const before = tf.memory().numTensors;
    const layer = nmfLayer({ rank: 3, inputShape: [8] });
    const model = tf.sequential({ layers: [layer] });
    const upstream = tf.ones([24, 3]);
    const step = () => tf.tidy(() => void tf.grad((x) => layer.apply(x) as any)(x, upstream));
    Object.assign(tf.backend(), { isUsingGpuDevice: true });
    try {
      step();
      const kept = tf.memory().numTensors;
      expect(kept).toBeGreaterThan(before + 5);
      step();
      expect(tf.memory().numTensors).toBe(kept);
    } finally {
      delete (tf.backend() as any).isUsingGpuDevice;
    }
    [model, upstream].forEach((each) => each.dispose());
    expect(tf.memory().numTensors).toBe(before);
  });

  test('name what is wrong', async () => {
    expect(() => nmfLayer({} as any)).toThrow('rank must be a whole number');
    expect(() => nmfLayer({ rank: 2, units: 2 } as any)).toThrow("There is no option 'units'");
    expect(() => nmfDecoder({ encoder: tf.layers.dense({ units: 1 }) } as any)).toThrow(
      'encoder must be a layer from nmfLayer()',
    );
    const layer = nmfLayer({ rank: 2, name: 'parts' });
    expect(() => layer.getComponents()).toThrow('Layer parts has no components yet');
    expect(() => layer.apply(tf.input({ shape: [null] }))).toThrow('has a fixed size');
    layer.apply(tf.ones([1, 3]));
    const message = 'Layer parts needs inputs whose last axis has size 3; got shape [3,4].';
    expect(() => layer.apply(tf.ones([3, 4]))).toThrow(message);
    await expect(layer.adapt(tf.ones([3, 4]))).rejects.toThrow(message);
    expect(() => layer.apply([tf.ones([1, 3]), tf.ones([1, 3])])).toThrow('takes one input; got 2');
    await expect(layer.setComponents([[1, 2, 3]])).rejects.toThrow(
      'is 1×3, but layer parts needs 2×3',
    );
    await expect(layer.setComponents(tf.fill([2, 3], -1))).rejects.toThrow('negative entry');
  });
});

describe('adapt', () => {
  test.each([
    ['a tensor', () => tf.tensor(X)],
    ['a tensor of rank 3', () => tf.tensor(X.flat(), [4, 6, 8])],
    ['a dataset of samples', () => tf.data.array(X)],
    ['a dataset of { xs, ys }', () => tf.data.array(X.map((xs) => ({ xs, ys: 1 }))).batch(5)],
  ])('learns from %s, before or after the build', async (_, make) => {
    const expected = await take((await new NMF({ rank: 3, seed: 2 }).fit(X)).components);
    for (const early of [true, false]) {
      const data = make();
      const before = tf.memory().numTensors;
      const layer = nmfLayer({ rank: 3, seed: 2, inputShape: [8], trainable: false });
      if (early) await layer.adapt(data);
      const model = tf.sequential({ layers: [layer] });
      if (!early) await layer.adapt(data);
      expect(relativeError(await take(layer.getComponents()), expected)).toBeLessThan(1e-6);
      model.dispose();
      expect(tf.memory().numTensors).toBe(before);
    }
  });

  test('sees negative values as a call does', async () => {
    const layer = nmfLayer({ rank: 1 });
    await layer.adapt(
      tf.tensor([
        [1, -5, 3],
        [2, -1, 6],
      ]),
      { onWarning() {} },
    );
    expect(
      relativeError(await take(layer.getComponents()), [[75 / 301, 1 / 301, 225 / 301]]),
    ).toBeLessThan(1e-6);
    expect(() => layer.apply(tf.input({ shape: [4] }))).toThrow('last axis has size 3');
    await expect(layer.adapt(tf.data.array(X).repeat())).rejects.toThrow('repeats for ever');
  });
});

describe('training', () => {
  const y = X.map((row) => [row[0] - row[1]]);
  async function train(optimizer, options = {}) {
    const layer = nmfLayer({ rank: 3, ...options });
    const first = tf.layers.dense({
      units: 8,
      inputShape: [8],
      weights: [tf.eye(8), tf.zeros([8])],
    });
    const last = tf.layers.dense({
      units: 1,
      kernelInitializer: tf.initializers.glorotNormal({ seed: 1 }),
    });
    const model = tf.sequential({ layers: [first, layer, last] });
    const before = await take(layer.getComponents());
    model.compile({ optimizer, loss: 'meanAbsoluteError' });
    await model.fit(tf.tensor(X), tf.tensor(y), { epochs: 4, verbose: 0, shuffle: false });
    return { before, after: await take(layer.getComponents()), first };
  }

  test.each(['sgd', 'momentum', 'adam', 'adamax', 'rmsprop', 'adagrad', 'adadelta'])(
    'large steps of %s keep the dictionary non-negative',
    async (name) => {
      const { before, after } = await train(
        tf.train[name](0.5, ...(name === 'momentum' ? [0.9] : [])),
      );
      expect(after).not.toEqual(before);
      expect(after.flat().filter((value) => !(value >= 0 && value < Infinity))).toEqual([]);
    },
  );

  test('a frozen dictionary stays, and gradients pass through it', async () => {
    const { before, after, first } = await train('adam', { trainable: false });
    expect(after).toEqual(before);
    expect(await first.getWeights()[0].array()).not.toEqual(table(8, 8, (i, j) => +(i === j)));
  });
});

describe('klLoss', () => {
  test('is the divergence of each sample', async () => {
    const [v, z] = [
      [
        [1, 2, 0],
        [0, 0, 0],
        [30, 0, 5],
      ],
      [
        [1, 4, 2],
        [1, 0, 0],
        [3, 0, 50],
      ],
    ];
    const expected = await Promise.all(v.map((row, t) => klDivergence([row], [z[t]])));
    expect(relativeError(await take(klLoss(tf.tensor(v), tf.tensor(z))), expected)).toBeLessThan(
      1e-6,
    );
    expect(() => klLoss(tf.ones([2, 3]), tf.ones([2, 1]))).toThrow('must match');
  });

  test('is finite at zeros, and pushes a zero prediction up', async () => {
    const loss = (z) =>
      klLoss(
        tf.tensor([
          [2, 0, 1],
          [0, 0, 0],
        ]),
        z,
      ).sum();
    const { value, grad } = tf.valueAndGrad(loss)(
      tf.tensor([
        [0, 0, -1],
        [0, 1, 0],
      ]),
    );
    const slopes = (await take(grad)).flat();
    expect([await take(value), ...slopes].every(Number.isFinite)).toBe(true);
    expect(slopes[0]).toBeLessThan(0);
  });
});

test('the decoder is inverseTransform', async () => {
  const nmf = await new NMF({ rank: 3 }).fit(X);
  const encoder = nmfLayer({ rank: 3 });
  await encoder.setComponents(nmf.components);
  const codes = [[1, 0, 4]];
  const expected = await take(nmf.inverseTransform(codes));
  expect(relativeError(await run(nmfDecoder({ encoder }), codes), expected)).toBeLessThan(1e-6);
});
