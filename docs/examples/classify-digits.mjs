// Classifies handwritten digits from their NMF codes, and compares that with their pixels.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { nmfLayer } from 'tfjs-nmf';
import { digits } from './labelled-digits.mjs';

const PIXELS = 28 * 28;
const RANK = 48;
const EPOCHS = 10;
const SEED = Number(process.argv[2] ?? 0);

tf.enableProdMode();
await tf.setBackend('wasm');

const train = digits(0, 600);
const test = digits(600, 800);
console.log(`${train.x.shape[0]} digits to train on, and ${test.x.shape[0]} held out`);

const inputShape = [PIXELS];
const dense = (options) =>
  tf.layers.dense({ kernelInitializer: tf.initializers.glorotUniform({ seed: SEED }), ...options });

async function report(name, layers) {
  const last = dense({ units: 10, activation: 'softmax' });
  const model = tf.sequential({ layers: [tf.layers.inputLayer({ inputShape }), ...layers, last] });
  model.compile({
    optimizer: tf.train.adam(0.003),
    loss: 'categoricalCrossentropy',
    metrics: ['accuracy'],
  });
  await model.fit(train.x, train.y, { epochs: EPOCHS, batchSize: 100, shuffle: false, verbose: 0 });
  const [, accuracy] = /** @type {tf.Scalar[]} */ (
    model.evaluate(test.x, test.y, { batchSize: 500 })
  );
  console.log(`${(100 * (await accuracy.array())).toFixed(1)}%  ${name}`);
}

await report('pixels', []);
await report(`${RANK} dense ReLU units`, [dense({ units: RANK, activation: 'relu' })]);

const layer = nmfLayer({ rank: RANK, seed: SEED, trainable: false });
await layer.adapt(train.x, { tolerance: 1e-3 });
await report(`${RANK} NMF codes, dictionary frozen`, [layer]);
layer.trainable = true;
await report(`${RANK} NMF codes, dictionary trained`, [layer]);
