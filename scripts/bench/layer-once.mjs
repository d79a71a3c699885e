// Takes training steps of one layer, as a job from layer.mjs says, and prints what they cost.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { nmfLayer } from 'tfjs-nmf';
import { planPanel } from '../../dist/esm/engines/cpu/codes/panel.js';

const { shape, rank, backend, kind, toInput, repeats } = JSON.parse(process.argv[2]);
tf.enableProdMode();
await tf.setBackend(backend);

// TF.js's own count takes a buffer once for each reshaped or saved view of it.
const buffers = tf.engine().state.tensorInfo;
let [liveBytes, peakBytes] = [0, 0];
buffers.set = (id, info) => {
  peakBytes = Math.max(peakBytes, (liveBytes += info.bytes));
  return WeakMap.prototype.set.call(buffers, id, info);
};
buffers.delete = (id) => {
  liveBytes -= buffers.get(id).bytes;
  return WeakMap.prototype.delete.call(buffers, id);
};

// Half zeros, as after a ReLU.
const x = tf.tidy(() => tf.variable(tf.relu(tf.randomUniform(shape, -1, 1, 'float32', 1))));
const upstream = tf.randomUniform(shape.with(-1, rank), -1, 1, 'float32', 2);
const layer = kind === 'nmf' ? nmfLayer({ rank }) : tf.layers.dense({ units: rank });
layer.apply(tf.input({ shape: shape.slice(1) }));
const variables = [...layer.getWeights(), ...(toInput ? [x] : [])];
const loss = () => tf.sum(tf.mul(layer.apply(x), upstream));
const step = () => tf.tidy(() => void tf.variableGrads(loss, variables));

peakBytes = liveBytes;
step();
const times = Array.from({ length: 2 * repeats }, () => {
  const began = performance.now();
  step();
  return performance.now() - began;
});
console.log(
  JSON.stringify({
    // The first half warms up.
    times: times.slice(repeats),
    bytes: peakBytes + (kind === 'nmf' ? planPanel(shape.at(-1), rank).bytes : 0),
    peak: 1024 * process.resourceUsage().maxRSS,
  }),
);
