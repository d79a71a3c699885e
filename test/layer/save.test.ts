import * as tf from '@tensorflow/tfjs';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nmfDecoder, nmfHamburger, nmfLayer } from '../../src/index.js';
import { makeSamples } from '../estimator/support.js';
import { relativeError } from '../support/problems.js';

const X = makeSamples(6, 8);
const OPTIONS = {
  rank: 3,
  iterations: 7,
  l1H: 0.25,
  seed: 9,
  name: 'My_parts_1',
  trainable: false,
};

async function saved(model: tf.LayersModel, input: unknown) {
  let artifacts;
  await model.save(tf.io.withSaveHandler(async (given) => (artifacts = given) as any));
  const { modelTopology, weightSpecs, weightData } = artifacts;
  const weights = Buffer.from(weightData).toString('base64');
  const output = await (model.predict(tf.tensor(input as any)) as tf.Tensor).array();
  return { modelTopology, weightSpecs, weights, input, output };
}

/** Loads each model in a process that has only imported the package. */
function reloaded(models: object[]) {
  const script = `
    import * as tf from '@tensorflow/tfjs';
    import { readFileSync } from 'node:fs';
    import 'tfjs-nmf';
    const results = [];
    for (const { weights, input, ...rest } of JSON.parse(readFileSync(0, 'utf8'))) {
      const weightData = new Uint8Array(Buffer.from(weights, 'base64')).buffer;
      const model = await tf.loadLayersModel(tf.io.fromMemory({ ...rest, weightData }));
      results.push({
        output: await model.predict(tf.tensor(input)).array(),
        configs: model.layers.map((layer) => layer.getConfig()),
        trainable: model.trainableWeights.length,
      });
    }
    console.log(JSON.stringify(results));`;
  const options = {
    input: JSON.stringify(models),
    cwd: join(__dirname, '../..'),
    stdio: 'pipe' as const,
  };
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], options).toString(),
  );
}

test('models load in a new process, every option intact', async () => {
  const encoder = nmfLayer({ ...OPTIONS, inputShape: [8] });
  await encoder.adapt(tf.tensor(X));
  const sequential = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });

  const inputs = tf.input({ shape: [6, 8] });
  const [first, second] = [nmfLayer({ rank: 2 }), nmfLayer({ rank: 2, seed: 1 })];
  const codes = tf.layers.add().apply([first.apply(inputs), second.apply(inputs)] as any);
  const functional = tf.model({
    inputs,
    outputs: nmfDecoder({ encoder: second }).apply(codes) as any,
  });

  const inner = nmfLayer({ rank: 2, inputShape: [8] });
  const nested = tf.sequential({
    layers: [tf.sequential({ layers: [inner] }), nmfDecoder({ encoder: inner })],
  });

  const burger = nmfHamburger({
    rank: 2,
    solver: 'mu',
    iterations: 3,
    seed: 4,
    inputShape: [6, 8],
  });
  const chosen = nmfLayer({ rank: 2, solver: 'dna', gradient: 'unrolled', iterations: 2 });

  const models = [
    await saved(sequential, X),
    await saved(functional, [X]),
    await saved(nested, X),
    await saved(tf.sequential({ layers: [burger, chosen] }), [X]),
  ];
  const results = reloaded(models);
  expect(results.map(({ output }) => output)).toEqual(models.map(({ output }) => output));
  expect(results.map(({ trainable }) => trainable)).toEqual([0, 2, 1, 1]);
  expect(results[3].configs).toEqual([burger.getConfig(), chosen.getConfig()]);
  const { l1H, ...others } = OPTIONS;
  expect(results[0].configs[0]).toEqual({
    ...others,
    codePenalty: l1H,
    batchInputShape: [null, 8],
    dtype: 'float32',
  });
});

test('a frozen model still gives its outputs', async () => {
  const path = join(__dirname, '../fixtures/model/layers-model.json');
  const { weights, input, output, ...rest } = JSON.parse(readFileSync(path, 'utf8'));
  const weightData = new Uint8Array(Buffer.from(weights, 'base64')).buffer;
  const model = await tf.loadLayersModel(tf.io.fromMemory({ ...rest, weightData }));
  const actual: any = await (model.predict(tf.tensor(input)) as tf.Tensor).array();
  expect(relativeError(actual, output)).toBeLessThan(1e-5);
});

test('a decoder is not saved without its dictionary', async () => {
  const encoder = nmfLayer({ rank: 3, name: 'parts' });
  await encoder.adapt(tf.tensor(X));
  const model = tf.sequential({ layers: [nmfDecoder({ encoder, inputShape: [3] })] });
  await expect(saved(model, [[1, 2, 3]])).rejects.toThrow(
    'its encoder, parts, does not come before',
  );
});

test.each([
  [{}, { solver: 'coupled', gradient: 'implicit', iterations: 10 }],
  [
    { iterations: 5, solver: 'mu' },
    { solver: 'mu', gradient: 'implicit', iterations: 5 },
  ],
  [
    { iterations: 5, gradient: 'unrolled' },
    { solver: 'coupled', gradient: 'unrolled', iterations: 5 },
  ],
  [{ iterations: 5 }, { iterations: 5 }],
])(
  '%j is saved as %j, which the first release refuses unless it is unrolled MU',
  (options, expected) => {
    const { solver, gradient, iterations } = nmfLayer({ rank: 2, ...options } as any).getConfig();
    expect({ solver, gradient, iterations }).toEqual(expected);
  },
);
