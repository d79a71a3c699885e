import * as tf from '@tensorflow/tfjs';
import { nmfDecoder, nmfHamburger, nmfLayer } from '../../src/index.js';
import { makeSamples, take } from '../estimator/support.js';
import { relativeError } from '../support/problems.js';
import { dot, total } from '../support/reference.js';

const X = makeSamples(8, 6);
const { timeDistributed, dense } = tf.layers;

async function save(model: tf.LayersModel) {
  let artifacts;
  await model.save(tf.io.withSaveHandler(async (given) => (artifacts = given) as any));
  return JSON.parse(
    JSON.stringify({ ...artifacts, weightData: [...new Uint8Array(artifacts.weightData)] }),
  );
}
const load = ({ weightData, ...rest }) =>
  tf.loadLayersModel(
    tf.io.fromMemory({ ...rest, weightData: new Uint8Array(weightData).buffer } as any),
  );

/** The loss of one step that does not move, where the data's own loss is 0. */
async function penaltyOf(model: tf.LayersModel, x: tf.Tensor) {
  model.compile({ optimizer: tf.train.sgd(0), loss: (_, y) => tf.mul(y, 0).mean() });
  const y = model.predict(x) as tf.Tensor;
  return (await model.trainOnBatch(x, y).finally(() => y.dispose())) as number;
}

describe('the options of a dense layer', () => {
  const alone = (options) => {
    const layer = nmfLayer({ rank: 2, inputShape: [6], ...options });
    return { layer, model: tf.sequential({ layers: [layer] }) };
  };

  test('kernelInitializer gives the dictionary, without signs', async () => {
    const kernelInitializer = tf.initializers.glorotUniform({ seed: 3 });
    const expected = await take(tf.abs(kernelInitializer.apply([6, 2])).transpose());
    expect(
      relativeError(await take(alone({ kernelInitializer }).layer.getComponents()), expected),
    ).toBeLessThan(1e-6);
    expect(await take(alone({ kernelInitializer: 'ones' }).layer.getComponents())).toEqual(
      [0, 1].map(() => Array(6).fill(1)),
    );
  });

  test('kernelRegularizer is of the dictionary, and trains it', async () => {
    const { layer, model } = alone({ kernelRegularizer: tf.regularizers.l1l2({ l1: 0.5, l2: 2 }) });
    const W = (await take(layer.getComponents())).flat();
    const x = tf.tensor(X);
    expect(await penaltyOf(model, x)).toBeCloseTo(0.5 * total(W) + 2 * dot(W, W), 5);
    model.compile({ optimizer: tf.train.sgd(0.01), loss: (_, y) => tf.mul(y, 0).mean() });
    await model.trainOnBatch(x, tf.zeros([8, 2]));
    const expected = W.map((w) => w * (1 - 0.02 * (0.5 + 4 * w)) ** 2);
    expect(relativeError((await take(layer.getComponents())).flat(), expected)).toBeLessThan(1e-5);
  });

  test.each([false, true])(
    'activityRegularizer is of the codes, for a sample; wrapped: %s',
    async (isWrapped) => {
      const layer = nmfLayer({
        rank: 2,
        activityRegularizer: tf.regularizers.l2({ l2: 0.5 }),
        ...(!isWrapped && { inputShape: [2, 6] }),
      });
      const model = tf.sequential({
        layers: [isWrapped ? timeDistributed({ layer, inputShape: [2, 6] }) : layer],
      });
      const x = tf.tensor(X).reshape([4, 2, 6]);
      const size = async () =>
        (await take(tf.tidy(() => (model.predict(x) as tf.Tensor).square().sum()))) as any;
      const before = await size();
      expect((await penaltyOf(model, x)) / ((0.5 * before) / 4)).toBeCloseTo(1, 5);
      model.compile({ optimizer: tf.train.sgd(0.1 / before), loss: (_, y) => tf.mul(y, 0).mean() });
      const y = tf.zeros([4, 2, 2]);
      const tensors = tf.memory().numTensors;
      await model.fit(x, y, { epochs: 3, verbose: 0 });
      expect(tf.memory().numTensors).toBe(tensors);
      expect(await size()).toBeLessThan(0.95 * before);
    },
  );

  test.each(['sgd', 'adam'])(
    'kernelConstraint holds after each step of %s, and after adapt',
    async (name) => {
      const { layer, model } = alone({ kernelConstraint: 'unitNorm' });
      const lengths = async () => (await take(layer.getComponents())).map((row) => dot(row, row));
      const ones = [expect.closeTo(1, 5), expect.closeTo(1, 5)];
      const start = await take(layer.getComponents());
      model.compile({ optimizer: tf.train[name](0.01), loss: 'meanSquaredError' });
      const onBatchEnd = async () => expect(await lengths()).toEqual(ones);
      await model.fit(tf.tensor(X), tf.ones([8, 2]), {
        epochs: 3,
        verbose: 0,
        callbacks: { onBatchEnd },
      });
      expect(relativeError(await take(layer.getComponents()), start)).toBeGreaterThan(1e-3);
      await layer.adapt(tf.tensor(X));
      expect(await lengths()).toEqual(ones);
    },
  );

  test('all four are saved as a dense layer saves them, and only if given', async () => {
    const options = {
      kernelInitializer: 'heUniform',
      kernelRegularizer: tf.regularizers.l1({ l1: 0.25 }),
      kernelConstraint: tf.constraints.maxNorm({ maxValue: 0.5 }),
      activityRegularizer: 'l1l2',
    };
    const { model } = alone(options);
    const loaded = await load(await save(model));
    const usual = dense({ units: 2, ...options }).getConfig();
    for (const key of Object.keys(options)) {
      expect(loaded.layers[0].getConfig()[key]).toMatchObject(
        JSON.parse(JSON.stringify(usual[key])),
      );
      expect(alone({}).layer.getConfig()).not.toHaveProperty(key);
    }
    const x = tf.tensor(X);
    expect((await penaltyOf(loaded, x)) / (await penaltyOf(model, x))).toBeCloseTo(1, 5);
  });

  test.each([
    [{ kernelRegularizer: 0.1 }, 'kernelRegularizer must be a name or an object'],
    [{ kernelConstraint: 'nearly' }, 'Unknown constraint: nearly'],
    [{ kernelInitializer: 'zeros' }, 'only zeros'],
  ])('%j is refused', (options, message) => expect(() => alone(options)).toThrow(message));
});

describe('saving and loading in wrappers and containers', () => {
  const inputShape = [4, 6];
  const inSequence = (inputShape, ...layers) =>
    tf.sequential({ layers: [tf.layers.inputLayer({ inputShape }), ...layers] });
  function inGraph(shape, ...layers) {
    const inputs = tf.input({ shape });
    return tf.model({ inputs, outputs: layers.reduce((x, layer) => layer.apply(x), inputs) });
  }
  const wrap = (layer) => timeDistributed({ layer });

  // prettier-ignore
  const MODELS = {
    'both wrapped': (a, b) => inSequence(inputShape, wrap(a), wrap(b)),
    'both wrapped, in a graph': (a, b) => inGraph(inputShape, wrap(a), wrap(b)),
    'only the first wrapped': (a, b) => inSequence(inputShape, wrap(a), b),
    'only the second wrapped': (a, b) => inGraph(inputShape, a, wrap(b)),
    'a wrapped sequence': (a, b) => inSequence(inputShape, wrap(inSequence([6], a, b))),
    'a wrapped graph': (a, b) => inGraph(inputShape, wrap(inGraph([6], a, b))),
    'each in its own sequence': (a, b) => inSequence(inputShape, inSequence(inputShape, a), inSequence([4, 2], b)),
    'each in its own graph': (a, b) => inGraph(inputShape, inGraph(inputShape, a), inGraph([4, 2], b)),
    'each in a wrapped sequence': (a, b) => inGraph(inputShape, wrap(inSequence([6], a)), wrap(inSequence([2], b))),
    'with a recurrent layer between': (a, b) =>
      inSequence(inputShape, wrap(a), tf.layers.bidirectional({ layer: tf.layers.gru({ units: 1, returnSequences: true }) as any }), tf.layers.reLU(), wrap(b)),
    'the first used twice': (a, b) => inGraph(inputShape, a, b, a),
  };

  async function roundTrip(model: tf.LayersModel) {
    const x = tf.tensor(X).reshape([2, 4, 6]);
    const loaded = await load(await save(model));
    const again = await load(await save(loaded));
    const expected = await take(model.predict(x) as any);
    expect(await take(again.predict(x) as any)).toEqual(expected);
    return loaded;
  }

  test.each(Object.entries(MODELS))('%s', async (_, make) => {
    await roundTrip(make(dense({ units: 2 }), dense({ units: 6 })));
    const encoder = nmfLayer({ rank: 2, name: 'Our_parts' });
    const model = make(encoder, nmfDecoder({ encoder }));
    const loaded = await roundTrip(model);

    // The loaded decoder shares the loaded encoder's dictionary, and not the first one's.
    const x = tf.tensor(X).reshape([2, 4, 6]);
    const before = await take(loaded.predict(x) as any);
    await encoder.setComponents([
      [1, 0, 0, 0, 0, 1],
      [0, 1, 1, 1, 1, 0],
    ]);
    expect(await take(loaded.predict(x) as any)).toEqual(before);
    loaded.setWeights(model.getWeights());
    expect(await take(loaded.predict(x) as any)).toEqual(await take(model.predict(x) as any));
  });

  test('so is a layer that factorizes each sample', () =>
    roundTrip(
      inSequence(
        inputShape,
        tf.layers.reshape({ targetShape: [2, 2, 6] }),
        wrap(nmfHamburger({ rank: 1 })),
      ),
    ));

  test('a wrapped decoder is not saved without its encoder, or with a namesake', async () => {
    const [encoder, namesake] = [0, 1].map((seed) => nmfLayer({ rank: 2, seed, name: 'parts' }));
    await encoder.adapt(tf.tensor(X));
    for (const front of [dense({ units: 2 }), namesake]) {
      const model = inSequence(inputShape, front, wrap(nmfDecoder({ encoder })));
      await expect(save(model)).rejects.toThrow('its encoder, parts, does not come before');
    }
  });
});
