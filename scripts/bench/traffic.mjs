// What an iteration on WebGPU asks of the host and of the device. The method is in docs/webgpu.md.
// Unless --run is given the device is spared the work, so any adapter gives the same counts, and
// the time is the host's alone.
import * as tf from '@tensorflow/tfjs';
import { factorize } from 'tfjs-nmf';
import { useBestBackend } from 'tfjs-nmf/node';
import { readHostMatrix } from '../../dist/esm/node/read-host-matrix.js';
import { figure, readFlags, table } from './common.mjs';

const flags = readFlags({
  solvers: 'coupled,dna,mu',
  kernels: 'auto',
  iterations: '100',
  run: false,
});
await useBestBackend({ backend: 'webgpu' });
tf.env().set('WEBGPU_CPU_FORWARD', false);

const counts = { dispatches: 0, submits: 0, 'new buffers': 0, reads: 0, MB: 0 };
const boundBytes = new WeakMap();

/** Puts `replacement` in a method's place, and hands it the method. */
function intercept({ prototype }, method, replacement) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    return replacement(original.bind(this), ...args);
  };
}

const tally =
  (name) =>
  (call, ...args) => (counts[name]++, call(...args));

const { GPUBuffer, GPUCommandEncoder, GPUComputePassEncoder, GPUDevice, GPUQueue } = globalThis;
intercept(GPUQueue, 'submit', tally('submits'));
intercept(GPUDevice, 'createBuffer', tally('new buffers'));
intercept(GPUBuffer, 'mapAsync', tally('reads'));
intercept(GPUDevice, 'createBindGroup', (create, descriptor) => {
  const group = create(descriptor);
  const sizes = descriptor.entries.map(({ resource: { buffer, size } }) => size ?? buffer.size);
  boundBytes.set(
    group,
    sizes.reduce((sum, size) => sum + size),
  );
  return group;
});
intercept(GPUComputePassEncoder, 'setBindGroup', (set, index, group) => {
  counts.MB += boundBytes.get(group) / 1e6;
  set(index, group);
});
intercept(GPUComputePassEncoder, 'dispatchWorkgroups', (dispatch, ...grid) => {
  counts.dispatches++;
  dispatch(...(flags.run ? grid : [0]));
});
intercept(GPUCommandEncoder, 'copyBufferToBuffer', (copy, from, start, to, at, size) => {
  counts.MB += (2 * size) / 1e6;
  copy(from, start, to, at, flags.run ? size : 4);
});

// A cost of 0, or one at rest, would send the fit another way. So all that is read keeps falling.
let answer;
intercept(GPUBuffer, 'getMappedRange', (range, ...args) => {
  const bytes = range(...args);
  return flags.run ? bytes : new Float32Array(bytes).map(() => (answer *= 0.9999)).buffer;
});

/** The mean of each count and of the time, over the iterations after the first. */
async function measure(V, options) {
  const marks = [];
  answer = 1e8;
  const onIteration = () => marks.push([...Object.values(counts), performance.now()]);
  const maxIterations = Number(flags.iterations) + 1;
  const quiet = { tolerance: 0, onWarning() {} };
  (await factorize(V, { ...options, ...quiet, maxIterations, onIteration })).dispose();
  return marks.at(-1).map((last, i) => (last - marks[0][i]) / (marks.length - 1));
}

const rows = [];
for (const { name, file, rank } of flags.sets) {
  const { matrix } = await readHostMatrix(file);
  for (const solver of flags.solvers.split(',')) {
    const means = await measure(matrix, { rank, solver, kernels: flags.kernels });
    rows.push([name, rank, solver, ...means.map((mean) => Number(figure(mean)))]);
  }
}
// The table comes last, since Dawn prints a warning at the first empty dispatch.
const row = table('set', 'rank', 'solver', ...Object.keys(counts), flags.run ? 'ms' : 'host ms');
for (const cells of rows) row(...cells);
