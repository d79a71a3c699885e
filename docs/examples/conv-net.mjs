// Trains a small conv net on handwritten digits, through an NMF layer in its middle.
import * as tf from '@tensorflow/tfjs';
import { nmfLayer } from 'tfjs-nmf';
import { digits } from './labelled-digits.mjs';

const inputShape = [28, 28, 1];
const EPOCHS = Number(process.argv[2] ?? 3);

// This stays on the cpu backend, since wasm has no gradient for a convolution's filters.
tf.enableProdMode();
const train = digits(0, 60, inputShape);
export const test = digits(600, 620, inputShape);

// The layer describes each place in the image as a mix of 6 concepts, each a blend of the filters.
export const concepts = nmfLayer({ rank: 6 });
const kernelInitializer = tf.initializers.glorotUniform({ seed: 1 });
const filters = { filters: 12, kernelSize: 5, strides: 2, useBias: false };
export const model = tf.sequential({
  layers: [
    tf.layers.conv2d({ ...filters, activation: 'relu', kernelInitializer, inputShape }),
    concepts,
    tf.layers.averagePooling2d({ poolSize: 2 }),
    tf.layers.flatten(),
    tf.layers.dense({ units: 10, activation: 'softmax', kernelInitializer }),
  ],
});
await concepts.adapt(train.x.slice(0, 100), { model, tolerance: 1e-2 });

model.compile({
  optimizer: tf.train.adam(0.02),
  loss: 'categoricalCrossentropy',
  metrics: ['accuracy'],
});
const onEpochEnd = (epoch, logs) => console.log(`epoch ${epoch + 1}: loss ${logs.loss.toFixed(3)}`);
await model.fit(train.x, train.y, {
  epochs: EPOCHS,
  batchSize: 20,
  shuffle: false,
  verbose: 0,
  callbacks: { onEpochEnd },
});
const [, accuracy] = /** @type {tf.Scalar[]} */ (model.evaluate(test.x, test.y));
console.log(
  `${(100 * (await accuracy.array())).toFixed(1)}% of ${test.x.shape[0]} held-out digits`,
);
