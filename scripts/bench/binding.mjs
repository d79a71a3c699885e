// What one iteration, or one call of the layer, asks of libtensorflow, counted at tfjs-node's
// binding. The method is in docs/backends.md. Without a GPU the backend is told that it has one,
// since no count depends on the device.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { figure, here, readFlags, table } from './common.mjs';

const flags = readFlags({ solvers: 'coupled,dna,mu', native: '.', library: here('../..') });
const from = (folder) => createRequire(resolve(folder, 'package.json'));
const [native, library] = [from(flags.native), from(flags.library)];
const tf = library('@tensorflow/tfjs');
// tfjs-node must find the library's copy of TF.js, and not the one installed beside it.
native.cache[native.resolve('@tensorflow/tfjs')] =
  library.cache[library.resolve('@tensorflow/tfjs')];
try {
  native('@tensorflow/tfjs-node-gpu');
} catch {
  native('@tensorflow/tfjs-node');
}
const { factorize, nmfLayer } = library('tfjs-nmf');
const { readHostMatrix } = await import('../../dist/esm/node/read-host-matrix.js');

const backend = Object.assign(tf.backend(), { isUsingGpuDevice: true });
const { binding } = backend;
const zero = () => ({ ops: 0, reads: 0, floats: 0, integers: 0, largest: 0, peak: 0 });
let counts = zero();
const counted = {
  executeOp(...args) {
    const outputs = binding.executeOp(...args);
    const bytes = 4 * tf.util.sizeFromShape(outputs[0].shape);
    counts.ops++;
    counts.largest = Math.max(counts.largest, bytes);
    counts.peak = Math.max(counts.peak, tf.memory().numBytes + bytes);
    return outputs;
  },
  tensorDataSync: (id) => (counts.reads++, binding.tensorDataSync(id)),
  createTensor(shape, type, values) {
    counts[type === binding.TF_FLOAT ? 'floats' : 'integers']++;
    return binding.createTensor(shape, type, values);
  },
};
backend.binding = new Proxy({}, { get: (_, name) => counted[name] ?? binding[name] });

/** The counts since the last call. */
function take() {
  const { ops, reads, floats, integers, largest, peak } = counts;
  counts = zero();
  return [ops, reads, floats, integers, figure(largest / 1e6), figure(peak / 1e6)];
}

const COLUMNS = ['ops', 'reads', 'float uploads', 'integer arguments', 'largest MB', 'peak MB'];
let row = table('set', 'rank', 'solver', ...COLUMNS);
for (const { name, file, rank } of flags.sets) {
  const { matrix } = await readHostMatrix(file);
  for (const solver of flags.solvers.split(',')) {
    let second;
    const onIteration = () => (second = take());
    const options = { rank, solver, maxIterations: 2, tolerance: 0, onIteration };
    (await factorize(matrix, options)).dispose();
    row(name, rank, solver, ...second);
  }
}

row = table('layer, 128 × 784 at rank 32', ...COLUMNS);
const layer = nmfLayer({ rank: 32 });
const batch = tf.randomUniform([128, 784]);
const calls = {
  forward: () => layer.apply(batch),
  'with its gradient': () => tf.variableGrads(() => tf.sum(layer.apply(batch))),
};
for (const [name, call] of Object.entries(calls)) {
  tf.tidy(call);
  take();
  tf.tidy(call);
  row(name, ...take());
}
