/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import * as smallFits from '../../../src/engines/small-fits.js';
import { NMF } from '../../../src/index.js';
import { fit, makeProblem, relativeError, toSparse } from '../../support/problems.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';
import { currentDevice } from './support.js';

const { V } = makeProblem(30, 25, 3, 1, 0.8);
const OPTIONS = { rank: 3, maxIterations: 14, tolerance: 0 };

describeWebGpu("a lost device that 'auto' chose", () => {
  let device, factory;
  beforeAll(async () => {
    await useWebGpu();
    factory = tf.findBackendFactory('webgpu');
  });
  beforeEach(async () => {
    tf.removeBackend('webgpu');
    tf.registerBackend('webgpu', factory);
    // Removing a backend keeps its kernels.
    await useWebGpu();
    device = currentDevice();
    smallFits.keepSmallFitsOnCpu(true);
    jest.spyOn(smallFits, 'staysOnCpu').mockReturnValue(false);
  });
  afterEach(() => {
    jest.restoreAllMocks();
    expect(tf.memory().numTensors).toBe(0);
  });

  /** The fit that loses its device in the `nth` call of `onIteration`, beside the one on the CPU. */
  async function expectAsOnCpu(nth: number, options = {}, input: any = V) {
    const calls = [];
    const onIteration = ({ restart, iteration }) => {
      if (calls.push(`${restart} ${iteration}`) === nth) device.destroy();
    };
    const result = await fit(input, { ...OPTIONS, ...options, onIteration });
    expect(tf.getBackend()).toBe('cpu');
    expect(result.diagnostics.map(({ code }) => code)).toEqual(['device-lost']);
    const seen = calls.splice(0);
    nth = 0;
    const expected = await fit(input, { ...OPTIONS, ...options, onIteration });
    expect(seen).toEqual(calls);
    expect(result.seed).toBe(expected.seed);
    expect(relativeError(result.history, expected.history)).toBeLessThan(1e-4);
    for (const side of 'WH') expect(relativeError(result[side], expected[side])).toBeLessThan(1e-2);
    return result;
  }

  test.each([1, 5, 14])('hands the fit to the CPU after iteration %i', async (nth) => {
    expect(await expectAsOnCpu(nth)).toMatchObject({
      backend: 'cpu',
      device: 'cpu',
      kernels: 'fused',
    });
  });

  test('goes on from the last snapshot, and not from the start', async () => {
    let now = 0;
    jest.spyOn(performance, 'now').mockImplementation(() => (now += 2000));
    const { FusedEngine } = require('../../../src/engines/cpu/engine.js');
    const steps = jest.spyOn(FusedEngine.prototype, 'step');
    await expectAsOnCpu(10, { l1W: 0.1, l1H: 0.1 }, toSparse(V));
    // The fit to compare with takes 28 half-steps.
    expect(steps.mock.calls.length - 28).toBeLessThan(14);
  });

  test('keeps the best of the starts before it', async () => {
    const result = await expectAsOnCpu(7, { restarts: 3, maxIterations: 3, seed: 1 });
    expect(result.restartCosts).toHaveLength(3);
  });

  test('keeps to the graph if that was asked for', async () => {
    expect((await expectAsOnCpu(1, { kernels: 'graph', maxIterations: 2 })).kernels).toBe('graph');
  });

  test('may be lost before the fit, and an estimator says so', async () => {
    device.destroy();
    await device.lost;
    const onDiagnostic = jest.fn();
    const checkpoint = { load: async () => undefined, save: async () => {}, seconds: 0 };
    const nmf = await new NMF({ ...OPTIONS, onDiagnostic }).fit(V, { checkpoint });
    expect(nmf.history).toHaveLength(15);
    expect(onDiagnostic.mock.calls.map(([{ code }]) => code)).toEqual(['device-lost']);
    nmf.dispose();
  });
});
