/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { Gpu } from '../../../src/engines/webgpu/gpu.js';
import * as limits from '../../../src/engines/webgpu/work.js';
import { factorize, nmfCodes } from '../../../src/index.js';
import { generateCounts } from '../../../src/matrix/generate.js';
import { fit, makeProblem, relativeError, toSparse } from '../../support/problems.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';

test.each([
  [10, 2 ** 30, [4, 8, 10]],
  [2, 2 ** 40, [1, 2]],
  [5, (group) => (group === 1 ? 2 ** 32 : 2 ** 30), [1, 2, 5]],
  [0, 1, []],
])('%i workgroups are cut into runs', (groups, work, ends) => {
  expect(limits.runsOf(groups, work).map(({ end }) => end)).toEqual(ends);
});

describeWebGpu('the work that WebGPU gets at once', () => {
  beforeAll(useWebGpu);
  afterEach(() => jest.restoreAllMocks());

  test.each([1, 0.2])('is bounded at rank 1,024, density %d', async (density) => {
    const [rank, side] = [1024, 2048];
    const V = generateCounts([side, side], density);
    // Nothing is run: only the dispatches and submits are counted.
    const submits = [0];
    const submit = GPUQueue.prototype.submit;
    jest.spyOn(GPUQueue.prototype, 'submit').mockImplementation(function (buffers) {
      submits.push(0);
      return submit.call(this, buffers);
    });
    const works = new Map();
    const bind = Gpu.prototype.bind;
    jest.spyOn(Gpu.prototype, 'bind').mockImplementation(function (...args) {
      const dispatch = bind.apply(this, args);
      for (const { bindGroup, work } of dispatch.runs) works.set(bindGroup, work);
      return dispatch;
    });
    jest.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups').mockImplementation();
    jest.spyOn(GPUComputePassEncoder.prototype, 'setBindGroup').mockImplementation((_, group) => {
      submits[submits.length - 1] += works.get(group);
    });
    (await factorize(V, { rank, maxIterations: 1, tolerance: 0, onWarning() {} })).dispose();
    expect(Math.max(...works.values())).toBeLessThanOrEqual(limits.DISPATCH_WORK);
    expect(Math.max(...submits)).toBeLessThanOrEqual(limits.SUBMIT_WORK);
    // Each half-step has a pass of three products and three of one, and 14 products with C.
    const least = 2 * rank * (6 * V.values.length + 14 * rank * side);
    expect(submits.reduce((a, b) => a + b)).toBeGreaterThan(least);
  });

  test('gives the same results in many short dispatches', async () => {
    const { V, W } = makeProblem(150, 70, 3, 1, 0.7);
    const options = { rank: 3, maxIterations: 2, tolerance: 0 };
    async function outcome() {
      const dispatches = jest
        .spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups')
        .mockClear();
      const fits = [
        await fit(V, options),
        await fit(toSparse(V), options),
        await fit(V, { ...options, loss: 1.5 }),
      ];
      const slopes = tf.tidy(() =>
        tf.grad((w) => nmfCodes(tf.transpose(V), w, { iterations: 2 }))(tf.tensor(W)),
      );
      const results = [...fits.map(({ H }) => H), await slopes.array()];
      slopes.dispose();
      return { results, count: dispatches.mock.calls.length };
    }
    const whole = await outcome();
    jest.replaceProperty(limits as any, 'DISPATCH_WORK', 4000);
    const cut = await outcome();
    expect(cut.count).toBeGreaterThan(4 * whole.count);
    cut.results.forEach((it, k) => expect(relativeError(it, whole.results[k])).toBeLessThan(1e-4));
  });
});
