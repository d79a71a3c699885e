import * as tf from '@tensorflow/tfjs';
import { klLoss, nmfDecoder, nmfLayer } from '../../src/index.js';
import { makeSamples, take } from '../estimator/support.js';
import { relativeError } from '../support/problems.js';

const X = makeSamples(24, 8);
const dense = (options = {}) => tf.layers.dense({ units: 8, activation: 'softplus', ...options });

test('a feature that was silent can still be learned', async () => {
  const encoder = nmfLayer({ rank: 3, inputShape: [8] });
  await encoder.adapt(tf.tensor(X.map((row) => row.with(0, 0))));
  const model = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });
  model.compile({ optimizer: tf.train.adam(0.03), loss: klLoss });
  const x = tf.tensor(X);
  const { loss } = (await model.fit(x, x, { epochs: 20, verbose: 0, shuffle: false })).history;
  expect(loss.at(-1)).toBeLessThan(0.3 * (loss[0] as number));
});

describe('with a model', () => {
  const builders = {
    sequential: (first, layer) => tf.sequential({ layers: [first, layer, dense()] }),
    nested: (first, layer) =>
      tf.sequential({ layers: [first, tf.sequential({ layers: [layer] })] }),
    functional(first, layer) {
      const inputs = tf.input({ shape: [8] });
      return tf.model({ inputs, outputs: layer.apply(first.apply(inputs)) });
    },
  };

  test.each(Object.keys(builders))('the data is run up to the layer: %s', async (kind) => {
    const x = tf.tensor(X);
    const first = dense({ inputShape: [8] });
    const [layer, twin] = [0, 1].map(() => nmfLayer({ rank: 3, inputShape: [8] }));
    const model = builders[kind](first, layer);
    await twin.adapt(first.apply(x) as tf.Tensor);
    const expected = await take(twin.getComponents());
    const before = tf.memory().numTensors;
    for (const data of [x, tf.data.array(X.map((xs) => ({ xs, ys: 1 }))).batch(5)]) {
      await layer.adapt(data, { model });
      expect(relativeError(await take(layer.getComponents()), expected)).toBeLessThan(1e-5);
    }
    expect(tf.memory().numTensors).toBe(before);
    expect(model.toJSON()).toContain('NMFLayer');
  });

  test('a layer that is used twice learns from both its inputs', async () => {
    const inputs = ['a', 'b'].map((name) => tf.input({ shape: [2], name }));
    const layer = nmfLayer({ rank: 1 });
    const model = tf.model({ inputs, outputs: inputs.map((input) => layer.apply(input)) as any });
    const [a, b] = [tf.tensor([[1, 0]]), tf.tensor([[0, 3]])];
    for (const data of [[a, b], tf.data.array([{ xs: { a: [1, 0], b: [0, 3] } }]).batch(1)]) {
      await layer.adapt(data, { model });
      expect(relativeError(await take(layer.getComponents()), [[0.25, 0.75]])).toBeLessThan(1e-5);
    }
  });

  test('mistakes are named', async () => {
    const layer = nmfLayer({ rank: 2, name: 'parts' });
    const model = tf.sequential({ layers: [dense({ inputShape: [3] }), layer] });
    await expect(layer.adapt(tf.ones([4, 3]))).rejects.toThrow('as the option model');
    const stranger = nmfLayer({ rank: 2, name: 'other' });
    await expect(stranger.adapt(tf.ones([4, 3]), { model })).rejects.toThrow(
      'other is not part of',
    );
  });
});

test('progress is reported', async () => {
  const [layer, onIteration, onEpoch] = [nmfLayer({ rank: 3 }), jest.fn(), jest.fn()];
  await layer.adapt(tf.tensor(X), { maxIterations: 3, onIteration });
  expect(onIteration.mock.calls.map(([{ iteration }]) => iteration)).toEqual([1, 2, 3]);
  await layer.adapt(tf.data.array(X), { epochs: 2, onEpoch });
  expect(onEpoch).toHaveBeenLastCalledWith(expect.objectContaining({ cost: expect.any(Number) }));
  await expect(layer.adapt(tf.tensor(X), { onEpoch })).rejects.toThrow('onIteration on a tensor');
});

test.each([
  [-2, [0.25]],
  [-0.5, []],
])('a value of %d beside 6 is warned of as %j', async (value, shares) => {
  for (const data of [tf.tensor([[6, value]]), tf.data.array([[6, value]])]) {
    const heard = [];
    await nmfLayer({ rank: 1 }).adapt(data, { onDiagnostic: (each) => heard.push(each) });
    const clipped = heard.filter(({ code }) => code === 'clipped-input');
    expect(clipped.map(({ details }) => details.share)).toEqual(shares);
  }
});
