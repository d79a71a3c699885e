/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { openEngine } from '../../src/engines/choose.js';
import { resolveOptions } from '../../src/fit/options.js';
import { prepareProblem } from '../../src/fit/problem.js';
import { factorize, SparseMatrix } from '../../src/index.js';
import { fit, makeProblem, relativeError, SOLVERS, toSparse } from '../support/problems.js';
import { transpose } from '../support/reference.js';
import { describeWebGpu, useWebGpu } from './webgpu.js';
import { pair } from '../../src/matrix/sides.js';

const FORMS = [
  ['dense', (rows) => rows],
  ['sparse', toSparse],
] as const;

const sizeOf = ({ buffer, size = buffer.size }) => size / 4;

describeWebGpu('WebGPU', () => {
  let device, realLimits;
  beforeAll(async () => {
    await useWebGpu();
    device = (tf.backend() as any).device;
    realLimits = device.limits;
  });
  afterEach(() => {
    jest.restoreAllMocks();
    limit({});
    expect(tf.memory().numTensors).toBe(0);
  });

  /** Expects the fit to equal the graph's, run on the cpu backend. */
  async function expectAsGraph(V, options, tolerance = 2e-4) {
    const actual = await fit(V, options);
    await tf.setBackend('cpu');
    const expected = await fit(V, { ...options, kernels: 'graph' }).finally(useWebGpu);
    for (const key of ['W', 'H', 'history']) {
      expect(relativeError(actual[key], expected[key])).toBeLessThan(tolerance);
    }
    return actual;
  }

  /** Makes the device claim lower limits than it has. */
  function limit(limits) {
    const value = new Proxy(limits, { get: (_, name) => limits[name] ?? realLimits[name] });
    Object.defineProperty(device, 'limits', { value, configurable: true });
  }

  /** Gives a function for the most numbers in any buffer bound since. */
  function watchBindings() {
    const { mock } = jest.spyOn(device, 'createBindGroup');
    return () => {
      const entries = mock.calls.flatMap(([{ entries }]: any) => entries);
      return entries.reduce((most, { resource }) => Math.max(most, sizeOf(resource)), 0);
    };
  }

  describe.each(FORMS)('fused kernels on %s input', (_, form) => {
    // Ranks on both sides of a quad, a tile and a workgroup; lines longer than a segment.
    describe.each([
      [33, 300, 1],
      [290, 31, 6],
      [40, 45, 33],
      [20, 35, 70],
    ])('of %i×%i at rank %i', (rows, columns, rank) => {
      test.each(SOLVERS)('equal the graph for %s', async (solver) => {
        const { V, W, H } = makeProblem(rows, columns, rank, 2, 0.9);
        const options = { rank, solver, init: { W, H }, maxIterations: 1 };
        expect((await expectAsGraph(form(V), options)).kernels).toBe('fused');
      });
    });

    test('equal the graph at a rank that takes several workgroups', async () => {
      const { V, W, H } = makeProblem(5, 7, 130);
      await expectAsGraph(form(V), { rank: 130, init: { W, H }, maxIterations: 1 });
    });

    test('equal the graph at rank 530', async () => {
      const { V, W, H } = makeProblem(5, 7, 530);
      await expectAsGraph(form(V), { rank: 530, solver: 'dna', init: { W, H }, maxIterations: 1 });
    });

    test('equal the graph with weights on lines that are cut into pieces', async () => {
      const { V, W, H } = makeProblem(4, 700, 2, 2, 0.9);
      const weights = form(V.map((row, n) => row.map((_, t) => (n + t) % 5)));
      await expectAsGraph(form(V), { rank: 2, weights, init: { W, H }, maxIterations: 2 });
      await expectAsGraph(form(V), { rank: 2, init: { H }, solver: 'mu', maxIterations: 1 });
    });

    test('equal the graph where coupled steps are halved', async () => {
      const { V, W, H } = makeProblem(70, 40, 4, 3, 0.3);
      const steep = (rows) => rows.map((row) => row.map((x) => Math.fround(x ** 6)));
      const init = { W: steep(W), H: steep(H) };
      await expectAsGraph(form(V), { rank: 4, init, maxIterations: 3 }, 1e-3);
    });

    test('equal the graph where coupled steps overshoot and give way to MU', async () => {
      const [rank, { V, W, H }] = [4, makeProblem(30, 70, 4, 3, 0.6)];
      const problem = await prepareProblem(form(V), resolveOptions({ rank }));
      const step = async (kernels, solver) => {
        const params = {
          ...{ solver, epsilon: 0.01, alpha: 4, relaxation: 16 },
          linear: pair(() => new Float32Array(rank)),
          fixed: pair(() => new Uint8Array(rank)),
        };
        const engine = await openEngine(problem, resolveOptions({ rank, kernels }), () => {});
        await engine.write('W', Float32Array.from(W.flat()));
        await engine.write('H', Float32Array.from(transpose(H).flat()));
        await engine.step('H', { ...params, solver: 'dna' });
        await engine.step('H', params);
        const [{ cost }, lines] = [await engine.evaluate(params), await engine.read('H')];
        engine.dispose();
        return { cost, lines: Array.from(lines) };
      };
      const [fused, graph] = [await step('auto', 'coupled'), await step('graph', 'coupled')];
      expect(relativeError(fused.lines, graph.lines)).toBeLessThan(1e-4);
      expect(fused.cost / graph.cost).toBeCloseTo(1, 5);
      const mu = await step('graph', 'mu');
      const shared = graph.lines.filter((x, k) => x === mu.lines[k]).length / mu.lines.length;
      expect(shared).toBeGreaterThan(0.05);
      expect(shared).toBeLessThan(0.95);
    });

    test('repeat to the bit', async () => {
      const V = form(makeProblem(20, 300, 3).V);
      const options = { rank: 3, maxIterations: 2 };
      expect((await fit(V, options)).W).toEqual((await fit(V, options)).W);
    });
  });

  test.each(FORMS)('fused kernels write to no buffer as large as %s input', async (_, form) => {
    const [rows, columns, rank] = [90, 80, 5];
    const { mock } = jest.spyOn(device, 'createBindGroup');
    await fit(form(makeProblem(rows, columns, rank).V), { rank, maxIterations: 1 });
    const large = mock.calls
      .flatMap(([{ entries }]: any) => entries)
      .filter(({ resource }) => sizeOf(resource) > 2 * rows * rank);
    // V by rows and by columns, and if it is sparse, its indices.
    const copies = new Set(large.map(({ resource }) => resource.buffer)).size;
    expect(copies).toBe(form === toSparse ? 4 : 2);
  });

  test.each([
    ['dense', 33, { loss: 'itakura-saito', missing: 'nan' }],
    ['dense', 70, { loss: 'frobenius', l1W: 0.2, l2W: 0.5, l2H: 0.1 }],
    ['sparse', 70, { loss: 'frobenius', missing: 'nan', l1W: 0.3, l2H: 0.1 }],
    ['sparse', 6, { l1W: 0.1, l1H: 0.3, l2W: 2, l2H: 0.1 }],
  ])('fused kernels fit %s input at rank %i as the CPU does: %j', async (form, rank, terms) => {
    const { V, W, H } = makeProblem(40, 45, rank, 2);
    const rows = V.map((row) => row.map((v) => v + 0.1));
    if ('missing' in terms) rows[3][4] = NaN;
    const input = form === 'sparse' ? toSparse(rows) : rows;
    const options = { rank, ...terms, init: { W, H }, maxIterations: 3, threads: 1 };
    const actual = await fit(input, options);
    await tf.setBackend('cpu');
    const expected = await fit(input, options).finally(useWebGpu);
    expect(actual.kernels).toBe('fused');
    for (const key of ['W', 'H', 'history']) {
      expect(relativeError(actual[key], expected[key])).toBeLessThan(1e-3);
    }
  });

  test('fused kernels bind under a third of the bytes that the graph does', async () => {
    const { V } = makeProblem(60, 50, 5);
    const { mock } = jest.spyOn(device, 'createBindGroup');
    const bytes = async (kernels) => {
      const first = mock.calls.length;
      await fit(V, { rank: 5, kernels, maxIterations: 1 });
      const entries = mock.calls.slice(first).flatMap(([{ entries }]: any) => entries);
      return entries.reduce((sum, { resource }) => sum + 4 * sizeOf(resource), 0);
    };
    expect(await bytes('auto')).toBeLessThan((await bytes('graph')) / 3);
  });

  test('fused kernels cut dense weights into the blocks of the data', async () => {
    const { V } = makeProblem(12, 150, 2, 4, 0.8);
    const weights = V.map((row, n) => row.map((_, t) => (n + t) % 5));
    limit({ maxStorageBufferBindingSize: 4 * 512 });
    const largest = watchBindings();
    await expectAsGraph(V, { rank: 2, loss: 1.5, weights, maxIterations: 1 });
    expect(largest()).toBeLessThanOrEqual(512);
  });

  describe.each(['auto', 'graph'])('limits, with kernels: %s', (kernels) => {
    test.each(FORMS)('%s input past the buffer limit runs in blocks', async (_, form) => {
      const { V } = makeProblem(12, 150, 2, 4, 0.8);
      V[3][4] = NaN;
      limit({ maxStorageBufferBindingSize: 4 * 512 });
      const largest = watchBindings();
      await expectAsGraph(form(V), { rank: 2, kernels, missing: 'nan', maxIterations: 1 });
      expect(largest()).toBeLessThanOrEqual(512);
    });

    // Running these sizes in software takes minutes, so the dispatches are only recorded.
    test.each(['dense', 'sparse'])(
      '%s input of 2.2 million lines keeps to the dispatch limit',
      async (form) => {
        const shape = [1, 2_200_000] as const;
        const V =
          form === 'dense'
            ? { shape, values: new Float32Array(shape[1]).fill(1) }
            : SparseMatrix.fromTriplets({ shape, rows: [0], columns: [7], values: [1] });
        const { mock } = jest
          .spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups')
          .mockImplementation();
        jest.spyOn(tf.backend(), 'read').mockResolvedValue(new Float32Array([1, 1, 1]));
        (
          await factorize(V, { rank: 1, kernels: kernels as any, maxIterations: 1, onWarning() {} })
        ).dispose();
        const sides = mock.calls.flat() as number[];
        expect(sides.length).toBeGreaterThan(0);
        expect(sides.filter((side) => side > 65535)).toEqual([]);
      },
    );

    test('a factor past the buffer limit is refused', async () => {
      limit({ maxBufferSize: 4 * 100 });
      await expect(fit(makeProblem(40, 5, 3).V, { rank: 3, kernels })).rejects.toThrow(
        'A 40×5 matrix at rank 3 needs a tensor of 120 numbers for one factor, and this webgpu ' +
          "device holds at most 100 in one. Lower the rank. To run on the CPU, call tf.setBackend('cpu') first.",
      );
    });
  });

  test('fused kernels spread workgroups past the dispatch limit over two dimensions', async () => {
    const { V } = makeProblem(100, 9, 20);
    limit({ maxComputeWorkgroupsPerDimension: 7 });
    const { mock } = jest.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups');
    for (const input of [V, toSparse(V)])
      await expectAsGraph(input, { rank: 20, maxIterations: 1 });
    expect(Math.max(...(mock.calls.flat() as number[]))).toBe(7);
  });

  test('fused kernels take a sparse matrix of mostly empty lines', async () => {
    const triplets = { rows: [0, 199, 70], columns: [3, 3, 149], values: [1, 2, 3] };
    const V = SparseMatrix.fromTriplets({ shape: [200, 150], ...triplets });
    await expectAsGraph(V, { rank: 2, solver: 'mu', maxIterations: 2 });
  });

  describe('failures', () => {
    const { V } = makeProblem(9, 8, 2);
    const breakShaders = (when: (label: string) => boolean) => {
      const create = device.createShaderModule.bind(device);
      jest
        .spyOn(device, 'createShaderModule')
        .mockImplementation(({ label, code }: any) =>
          create({ label, code: when(label) ? `${code} broken` : code }),
        );
    };

    test('a fused shader that does not compile gives a warning and the graph', async () => {
      breakShaders((label) => label === 'dense pass');
      // No other test has compiled the shaders of this rank.
      const result = await expectAsGraph(V, { rank: 100, solver: 'mu', maxIterations: 1 });
      expect(result.kernels).toBe('graph');
      expect(result.warnings[0]).toMatch(/shader did not compile, so the slower graph runs.*WGSL/);
    });

    test('a failed shader of the graph is an error', async () => {
      const backend = tf.backend() as any;
      jest.replaceProperty(backend, 'pipelineCache', {});
      breakShaders((label) => label === 'MatMulPackedProgram');
      await expect(fit(V, { rank: 2, kernels: 'graph', maxIterations: 1 })).rejects.toThrow(
        /^The WebGPU device reported an error \(.*WGSL.*\), so the fit has no result/,
      );
    });

    test('a dispatch that the device refuses in mid-fit is an error', async () => {
      const { prototype } = GPUComputePassEncoder;
      const dispatch = prototype.dispatchWorkgroups;
      const onIteration = () =>
        jest.spyOn(prototype, 'dispatchWorkgroups').mockImplementationOnce(function () {
          dispatch.call(this, 2 ** 31);
        });
      await expect(fit(V, { rank: 2, onIteration })).rejects.toThrow(/device reported an error/);
      jest.restoreAllMocks();
      await expectAsGraph(V, { rank: 2, maxIterations: 1 });
    });

    // This ends the device, so it comes last.
    test('a lost device is an error', async () => {
      const onIteration = () => device.destroy();
      await expect(fit(V, { rank: 2, onIteration })).rejects.toThrow(/WebGPU device was lost/);
      await expect(fit(V, { rank: 200 })).rejects.toThrow(/WebGPU device was lost/);
    });
  });
});
