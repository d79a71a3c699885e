/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { compileEngine } from '../../../src/engines/webgpu/engine.js';
import { guardWebGpu } from '../../../src/engines/webgpu/guard.js';
import { resolveOptions } from '../../../src/fit/options.js';
import { prepareProblem } from '../../../src/fit/problem.js';
import { NMF } from '../../../src/index.js';
import { fit, makeProblem, relativeError, toSparse } from '../../support/problems.js';
import { transpose } from '../../support/reference.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';
import { watchDevice } from './support.js';
import { pair } from '../../../src/matrix/sides.js';

const rank = 2;
const { V, W, H } = makeProblem(9, 8, rank, 1, 0.8);
const sparse = toSparse(V);

describeWebGpu('the WebGPU engine', () => {
  beforeAll(useWebGpu);
  afterEach(() => jest.restoreAllMocks());

  describe('asks little of the host', () => {
    const long = makeProblem(3, 600, rank).V;
    const hardest = { weights: toSparse(long), l1W: 0.1, l1H: 0.2 };

    test.each([
      ['dense data', long, {}, 26],
      ['sparse data with weights and two penalties', toSparse(long), hardest, 29],
      ['DNA', sparse, { solver: 'dna' }, 18],
      ['MU', sparse, { solver: 'mu' }, 15],
      ['Frobenius', long, { loss: 'frobenius' }, 28],
      ['sparse Frobenius with weights', toSparse(long), { ...hardest, loss: 'frobenius' }, 37],
      [
        'MU on sparse Frobenius with weights',
        toSparse(long),
        { ...hardest, loss: 2, solver: 'mu' },
        29,
      ],
      ['β = 0.5', long, { loss: 0.5 }, 34],
      ['L2 on both factors', sparse, { l2W: 0.3, l2H: 0.1 }, 37],
      ['L1 against L2', sparse, { loss: 'frobenius', l1W: 0.3, l2H: 0.1 }, 33],
      ['L1 with L2', sparse, { loss: 'frobenius', l1W: 0.3, l1H: 0.2, l2W: 2, l2H: 0.1 }, 33],
    ])('in an iteration of %s', async (_, data, options, dispatches) => {
      const { counts } = watchDevice();
      const seen: Record<string, number>[] = [];
      const onIteration = () => seen.push(counts());
      await fit(data, { rank, ...options, maxIterations: 9, tolerance: 0, onIteration });
      const since = (name) => seen[8][name] - seen[0][name];
      expect(since('dispatches') / 8).toBe(dispatches);
      expect(['submits', 'reads'].map(since)).toEqual([8, 1]);
      expect(['buffers', 'bindGroups', 'uploads'].map(since)).toEqual([0, 0, 0]);
    });

    test('wastes few iterations of a long fit with two penalties', async () => {
      const { counts } = watchDevice();
      await fit(sparse, { rank, l1W: 0.3, l1H: 0.1, maxIterations: 40, tolerance: 0 });
      expect(counts().dispatches).toBeLessThan(2 * 27 * 40);
    });

    test('shares a long sparse line among workgroups', async () => {
      const { mock } = jest.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups');
      const row = toSparse([Array(2560).fill(1)]);
      const options = { rank: 1, init: { H: [Array(2560).fill(2)] }, fixed: { H: true } };
      const result = await fit(row, { ...options, maxIterations: 1 });
      expect(result.W[0][0]).toBeCloseTo(0.5, 5);
      expect(mock.calls.map(([groups]) => groups)).toContain(10);
    });
  });

  describe('runs ahead', () => {
    /** A fit that looks at the factors of every iteration, and aborts after the last. */
    async function watched(options, last: number) {
      const controller = new AbortController();
      const seen: unknown[] = [];
      async function onIteration({ iteration, factors }) {
        const { W, H } = factors();
        seen.push({ W: await W.array(), H: await H.array() });
        tf.dispose([W, H]);
        if (iteration === last) controller.abort();
      }
      const { signal } = controller;
      return { ...(await fit(sparse, { ...options, onIteration, signal })), seen };
    }

    test.each([
      ['coupled', {}],
      ['coupled', { l1W: 0.3, l1H: 0.1, init: { W, H }, fixed: { W: [1] } }],
      ['mu', {}],
    ])('but reports each iteration its own factors: %s, case %#', async (solver, terms) => {
      const options = { rank, solver, tolerance: 0, ...terms };
      const { seen, ...aborted } = await watched(options, 4);
      expect(seen[3]).toEqual({ W: aborted.W, H: aborted.H });
      for (const maxIterations of [2, 4]) {
        const { W, H, history } = await fit(sparse, { ...options, maxIterations });
        expect(seen[maxIterations - 1]).toEqual({ W, H });
        expect(aborted.history.slice(0, maxIterations + 1)).toEqual(history);
      }
      await tf.setBackend('cpu');
      const graph = await watched({ ...options, kernels: 'graph' }, 4).finally(useWebGpu);
      for (const key of ['W', 'H', 'history']) {
        expect(relativeError(aborted[key], graph[key])).toBeLessThan(1e-4);
      }
    });

    test('to the same result when reads are answered every 100 ms, as in Firefox', async () => {
      const options = { rank, restarts: 2, maxIterations: 40, tolerance: 0 };
      const prompt = await fit(sparse, options);
      const { mapAsync } = GPUBuffer.prototype;
      const { mock } = jest
        .spyOn(GPUBuffer.prototype, 'mapAsync')
        .mockImplementation(async function (...args) {
          await mapAsync.apply(this, args);
          await new Promise((wake) => setTimeout(wake, 100 - (Date.now() % 100)));
        });
      let iterations = 0;
      const slow = await fit(sparse, { ...options, onIteration: () => iterations++ });
      for (const key of ['W', 'H', 'history', 'restartCosts'])
        expect(slow[key]).toEqual(prompt[key]);
      expect(mock.calls.length).toBeLessThan(iterations / 2);
    });

    test('and takes it back when the caller does something else', async () => {
      const problem = await prepareProblem(sparse, resolveOptions({ rank }));
      const params = {
        ...{ solver: 'dna' as const, epsilon: 0.01, alpha: 4, relaxation: 1 },
        linear: pair(() => new Float32Array(rank)),
        fixed: pair(() => new Uint8Array(rank)),
      };
      const penalised = { ...params, linear: pair(() => new Float32Array(rank).fill(0.1)) };
      const start = { W: Float32Array.from(W.flat()), H: Float32Array.from(transpose(H).flat()) };
      const changes = [
        (engine) => engine.step('W', params),
        (engine) => engine.step('H', penalised),
        (engine) => engine.write('H', start.H),
        (engine) => engine.project('H'),
        (engine) => engine.evaluate(params),
      ];
      const trace = async (maxIterations: number) => {
        const backend = tf.backend() as any;
        const open = await compileEngine(backend, problem, rank, maxIterations);
        const engine = open(guardWebGpu(backend));
        const seen: unknown[] = [];
        for (const side of ['W', 'H'] as const) await engine.write(side, start[side]);
        for (const change of changes) {
          for (let i = 0; i < 3; i++) {
            for (const side of ['H', 'W'] as const) await engine.step(side, params);
            seen.push(await engine.evaluate(params));
          }
          await change(engine);
          seen.push(await engine.evaluate(params), await engine.read('W'), await engine.read('H'));
        }
        engine.dispose();
        return seen;
      };
      expect(await trace(Infinity)).toEqual(await trace(1));
    });
  });

  describe('leaves on the device only the result', () => {
    // W and H, and the buffers through which TF.js read them.
    const resultBytes = (rows, columns) => 2 * 4 * (rows + columns) * rank;

    test('of the last of many fits, even if others failed', async () => {
      const { bytes } = watchDevice();
      const onIteration = () => Promise.reject(new Error('stop'));
      await expect(fit(V, { rank, onIteration })).rejects.toThrow('stop');
      await fit(V, { rank, kernels: 'graph', solver: 'mu', maxIterations: 1 });
      for (const rows of [30, 20, 10])
        await fit(makeProblem(rows, 7, rank).V, { rank, maxIterations: 1 });
      expect(bytes()).toBe(resultBytes(10, 7));
    });

    test('of the last batch of a sparse stream', async () => {
      const { bytes } = watchDevice();
      const model = new NMF({ rank, onWarning() {} });
      for (const samples of [21, 16, 12]) {
        await model.partialFit(toSparse(makeProblem(samples, 15, rank, samples, 0.6).V));
      }
      expect(bytes()).toBeLessThanOrEqual(resultBytes(12, 15));
      model.dispose();
    });
  });
});
