/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { GRAPH_KERNELS } from '../../../src/engines/codes/graph.js';
import { webGpuCodeKernels } from '../../../src/engines/webgpu/codes/kernels.js';
import { nmfLayer } from '../../../src/index.js';
import { objectiveOf } from '../../../src/objective/objective.js';
import { NEAR_A_JUMP } from '../../ops/support.js';
import { makeProblem, relativeError, SOLVERS } from '../../support/problems.js';
import { table, transpose } from '../../support/reference.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';
import { currentDevice, watchDevice } from './support.js';

const STEPS = ['codes', 'adjoint', 'toSamples', 'toDictionary'];
const SETTINGS = {
  solver: 'coupled',
  epsilon: 0.01,
  alpha: 4,
  relaxation: 1,
  iterations: 3,
  objective: objectiveOf({ l1H: 0.2 }),
};

/** A batch with a zero sample, a negative value, an empty component and an unseen feature. */
function makeBatch(count: number, features: number, rank: number) {
  const { V, W } = makeProblem(features, count, rank, 3, 0.8);
  const samples = transpose(V);
  samples[1].fill(0);
  samples[0][2] = -1;
  const dictionary = table(features, rank, (n, r) => (n === 3 || r === 1 ? 0 : W[n][r] ** 4));
  return { samples, dictionary, upstream: table(count, rank, (b, r) => Math.sin(3 * b + r)) };
}

/** The result of each step. Those in `given` feed the later steps in place of their own. */
async function run(kernels, given, changes = {}, steps = STEPS) {
  const results: Record<string, number[][]> = {};
  for (const step of steps) {
    const result = tf.tidy(() => {
      const entries = Object.entries<number[][]>({ ...results, ...given });
      const inputs = Object.fromEntries(entries.map(([name, rows]) => [name, tf.tensor2d(rows)]));
      return kernels[step](inputs, { ...SETTINGS, ...changes }) as tf.Tensor2D;
    });
    results[step] = await result.array();
    result.dispose();
  }
  return results;
}

describeWebGpu("the layer's WebGPU kernels", () => {
  let fused;
  beforeAll(async () => {
    await useWebGpu();
    fused = webGpuCodeKernels(tf.backend() as any, GRAPH_KERNELS);
  });
  afterEach(() => {
    jest.restoreAllMocks();
    expect(tf.memory().numTensors).toBe(0);
  });

  async function expectAsGraph(batch, changes = {}, steps = STEPS) {
    await tf.setBackend('cpu');
    const expected = await run(GRAPH_KERNELS, batch, changes, steps).finally(useWebGpu);
    const actual = await run(fused, { ...batch, ...expected }, changes, steps);
    for (const step of steps)
      expect(relativeError(actual[step], expected[step])).toBeLessThan(5e-4);
  }

  test.each(SOLVERS)('find the codes that the graph does with %s', (solver) =>
    expectAsGraph(makeBatch(5, 150, 3), { solver }, ['codes']),
  );

  // Long samples, many samples, and more components than a tile or a workgroup holds.
  test.each([
    [5, 150, 3],
    [70, 9, 3],
    [3, 600, 70],
  ])('find the gradients that the graph does for %i×%i at rank %i', (...sizes) =>
    expectAsGraph(makeBatch(...sizes)),
  );

  test.each([
    { loss: 'frobenius', l1H: 0.5, l2H: 0.8 },
    { loss: 'kl', l1H: 0.2, l2H: 0.8 },
    { loss: 1.5, l1H: 0.3 },
    { loss: 0.5, l2H: 0.3 },
    { loss: 'itakura-saito' },
  ] as const)('find what the graph does under %j', async (options) => {
    const batch = makeBatch(5, 150, 3);
    const objective = objectiveOf(options);
    // Samples of very different sizes meet the penalties differently.
    batch.samples = batch.samples.map((row, t) => row.map((v) => (Math.abs(v) + 0.1) * 3 ** -t));
    await expectAsGraph(batch, { objective });
    await expectAsGraph(batch, { objective, solver: 'mu' }, ['codes']);
  });

  test('shorten the gradient of a sample near a jump, as the graph does', async () => {
    const { samples, dictionary, codes, upstream } = NEAR_A_JUMP;
    const changes = { objective: objectiveOf({ loss: 0 }) };
    await expectAsGraph({ samples, dictionary, codes, upstream }, changes, STEPS.slice(1));
  });

  test('give a sample the same bits in any batch', async () => {
    const { samples, dictionary, upstream } = makeBatch(40, 150, 3);
    const steps = STEPS.slice(0, 3);
    const all = await run(fused, { samples, dictionary, upstream }, {}, steps);
    const one = await run(
      fused,
      { samples: [samples[37]], dictionary, upstream: [upstream[37]] },
      {},
      steps,
    );
    for (const step of steps) expect(one[step][0]).toEqual(all[step][37]);
  });

  test('read nothing back, and leave no more on the device with each training step', async () => {
    const batch = makeBatch(6, 10, 3);
    const { counts, bytes } = watchDevice();
    await run(fused, batch);
    expect(counts().reads).toBe(STEPS.length);
    const before = bytes();
    await run(fused, batch);
    expect(bytes()).toBe(before);
    // What is left is TF.js's pool of the tensors given and returned.
    expect(before).toBeLessThanOrEqual((tf.memory() as any).numBytesAllocatedInGPU);
  });

  test('let a layer train without taking more of the device', async () => {
    const { bytes } = watchDevice();
    const layer = nmfLayer({ rank: 3 });
    const optimizer = tf.train.sgd(0.01);
    const samples = tf.tensor2d(makeBatch(6, 10, 3).samples);
    tf.dispose(layer.apply(samples) as tf.Tensor);
    const held: number[] = [];
    for (let step = 0; step < 5; step++) {
      const loss = optimizer.minimize(() => tf.mean(layer.apply(samples) as tf.Tensor), true)!;
      expect((await loss.data())[0]).toBeGreaterThan(0);
      loss.dispose();
      held.push(bytes());
    }
    // The first steps fill TF.js's pool.
    expect(held[4]).toBe(held[2]);
    for (const part of [layer, optimizer, samples]) part.dispose();
  });

  // This ends the kernels on the device, so it comes last.
  test('give NaN and a warning if the device refuses them, and then run the graph', async () => {
    const batch = makeBatch(4, 6, 3);
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    const device = currentDevice();
    const create = device.createShaderModule.bind(device);
    const broken = jest
      .spyOn(device, 'createShaderModule')
      .mockImplementation(({ code }: any) => create({ code: `${code} broken` }));
    // No other test has compiled the shaders of this rank.
    const { codes } = await run(fused, makeBatch(2, 6, 40), {}, ['codes']);
    expect(codes.flat().every(Number.isNaN)).toBe(true);
    broken.mockRestore();
    await expectAsGraph(batch, { solver: 'mu', iterations: 1 }, ['codes']);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/kernels failed and gave NaN.*WGSL/)]]);
  });
});
