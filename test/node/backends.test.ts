/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import { useBestBackend } from '../../src/node/backends/index.js';
import { fakeNative, Project } from '../support/project.js';
import { describeWebGpu } from '../engines/webgpu.js';

const GPU_PACKAGE = '@tensorflow/tfjs-node-gpu';
const WASM = { '@tensorflow/tfjs-backend-wasm': true } as const;
const WEBGPU = { '@tensorflow/tfjs-backend-webgpu': true, webgpu: true } as const;
const CUDA = { [GPU_PACKAGE]: fakeNative({ isGPUPackage: true, isUsingGpuDevice: true }) };
const NO_CUDA = { [GPU_PACKAGE]: fakeNative({ isGPUPackage: true, isUsingGpuDevice: false }) };
const NATIVE = {
  '@tensorflow/tfjs-node': fakeNative({ isGPUPackage: false, isUsingGpuDevice: false }),
};

const fitOn = (backend: string) => `
  const choice = await useBestBackend({ backend: '${backend}' });
  const fit = await nmf.factorize([[1, 2], [2, 4]], { rank: 1, maxIterations: 1, tolerance: 0 });
  return { ...choice, ran: [fit.backend, fit.kernels], on: fit.device, exact: fit.cost < 1e-4 };`;

let project: Project | undefined;
const install = (peers) => (project = new Project(peers));
afterEach(() => {
  project?.remove();
  project = undefined;
});

describe('useBestBackend', () => {
  test.each(['cjs', 'mjs'] as const)('with no peers is quiet, from .%s', async (format) => {
    expect(await install({}).run(fitOn('auto'), format)).toEqual({
      code: 0,
      stderr: '',
      result: {
        ...{ name: 'cpu', backend: 'cpu', device: 'CPU', gpu: false },
        ...{ ran: ['cpu', 'fused'], on: 'cpu', exact: true },
        skipped: ['webgpu', 'tfjs-node-gpu', 'tfjs-node', 'wasm'].map((name) => ({
          name,
          reason: expect.stringMatching(/^@tensorflow\/\S+ is not installed$/),
        })),
      },
    });
  });

  test('with CUDA keeps a small fit on the CPU, unless the backend is named', async () => {
    const both = `return [
      await (async () => { ${fitOn('auto')} })(),
      await (async () => { ${fitOn('tfjs-node-gpu')} })(),
    ];`;
    const { result, stderr } = await install({ ...CUDA, ...WASM }).run(both, 'mjs');
    const common = { name: 'tfjs-node-gpu', gpu: true, exact: true };
    expect(result).toMatchObject([
      { ...common, ran: ['tensorflow', 'fused'], on: 'cpu' },
      { ...common, ran: ['tensorflow', 'graph'], on: 'gpu' },
    ]);
    expect(stderr).toBe('');
  });

  test.each([
    ['crashes', "process.kill(process.pid, 'SIGKILL')", /trial crashed \(SIGKILL\)/],
    ['stalls', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)', /no answer in 8 s/],
    [
      'is wrong',
      'return tf.mul(tf.engine().makeTensorFromTensorInfo(real(args)), 1.1)',
      /differed/,
    ],
  ])('passes over a CUDA device that %s, and says so', async (_, fault, reason) => {
    const faulty = `${CUDA[GPU_PACKAGE]}
      const real = tf.getKernel('BatchMatMul', 'cpu').kernelFunc;
      tf.unregisterKernel('BatchMatMul', 'tensorflow');
      const kernelFunc = (args) => { ${fault} };
      tf.registerKernel({ kernelName: 'BatchMatMul', backendName: 'tensorflow', kernelFunc });`;
    const limit = fault.includes('wait') ? "process.env.TFJS_NMF_TRIAL_SECONDS = '8';" : '';
    const peers = { ...NATIVE, [GPU_PACKAGE]: faulty };
    const { result, stderr } = await install(peers).run(limit + fitOn('auto'));
    expect(result).toMatchObject({ name: 'tfjs-node', gpu: false, exact: true });
    expect(stderr).toMatch(/^tfjs-nmf: tfjs-node-gpu is passed over, as its trial.*\n$/);
    expect(stderr).toMatch(reason);
  });

  test('does not load a GPU package whose loading crashes', async () => {
    const crashing = { [GPU_PACKAGE]: "process.kill(process.pid, 'SIGKILL')" };
    expect((await install(crashing).run(fitOn('auto'))).result.name).toBe('cpu');
  });

  test.each([
    ['tfjs-node', NATIVE, 'auto', /^$/],
    ['CUDA that finds no GPU', NO_CUDA, 'auto', /^tfjs-nmf: \S+ found no GPU; it needs.*\n$/],
    ['CUDA, asked for tfjs-node,', CUDA, 'tfjs-node', /^$/],
    ['a broken GPU package', { ...NATIVE, [GPU_PACKAGE]: 'nope()' }, 'auto', /not load: nope.*\n$/],
  ])('with %s runs the fused kernels on the CPU', async (_, peers, backend, warning) => {
    const { result, stderr } = await install(peers).run(fitOn(backend));
    expect(result).toMatchObject({ name: 'tfjs-node', gpu: false, ran: ['tensorflow', 'fused'] });
    expect(stderr).toMatch(warning);
  });

  test('refuses a named backend that does not start, and keeps the current one', async () => {
    const { result } = await install(NO_CUDA).run(`
      await useBestBackend({ backend: 'cpu' });
      const fail = (backend) => useBestBackend({ backend }).catch((error) => error.message);
      return [await fail('tfjs-node-gpu'), await fail('wasm'), tf.getBackend()];`);
    expect(result).toEqual([
      expect.stringMatching(/^The tfjs-node-gpu backend is not available: .* found no GPU/),
      'The wasm backend is not available: @tensorflow/tfjs-backend-wasm is not installed.',
      'cpu',
    ]);
  });

  test("on wasm leaves uncaught errors to the program's own handler", async () => {
    const { result, code } = await install(WASM).run(`
      const { name } = await useBestBackend();
      setTimeout(() => { throw new Error('late'); });
      const error = await new Promise((resolve) => process.on('uncaughtException', resolve));
      return [name, error.message, process.listenerCount('unhandledRejection')];`);
    expect([result, code]).toEqual([['wasm', 'late', 0], 0]);
  });

  test('survives a WebGPU driver that crashes', async () => {
    const webgpu = "process.kill(process.pid, 'SIGKILL')";
    const { result } = await install({ ...WEBGPU, webgpu }).run(fitOn('auto'));
    expect(result.name).toBe('cpu');
    expect(result.skipped[0].reason).toBe('webgpu is installed but does not start: SIGKILL');
  });

  test('refuses unknown options', async () => {
    await expect(useBestBackend({ backend: 'cuda' } as any)).rejects.toThrow(
      /^backend must be 'auto' or 'webgpu' or .*; got "cuda"/,
    );
  });
});

describeWebGpu('useBestBackend with WebGPU', () => {
  test.each(['cjs', 'mjs'] as const)('starts it by name and exits, from .%s', async (format) => {
    const { result, code } = await install(WEBGPU).run(fitOn('webgpu'), format);
    expect(result).toMatchObject({ name: 'webgpu', ran: ['webgpu', 'fused'], exact: true });
    expect(code).toBe(0);
  });

  test('starts it after an early import of the backend', async () => {
    const early = "require('@tensorflow/tfjs-backend-webgpu');";
    const { result, code } = await install(WEBGPU).run(early + fitOn('webgpu'));
    expect(code).toBe(0);
    expect(result).toMatchObject({ ran: ['webgpu', 'fused'], exact: true });
  });

  /** The real package, with an adapter that describes itself as `info`. */
  const posingAs = (info) => `
    const loading = import(${JSON.stringify(require.resolve('webgpu'))});
    exports.globals = {};
    exports.create = (flags) => ({
      async requestAdapter() {
        const { create, globals } = await loading;
        Object.assign(globalThis, globals);
        const adapter = await (exports.gpu ??= create(flags)).requestAdapter();
        return Object.defineProperty(adapter, 'info', { value: ${JSON.stringify(info)} });
      },
    });`;

  test.each([
    ['nvidia', 'ampere', 'RTX 3060', false, 'webgpu'],
    ['google', 'swiftshader', 'SwiftShader driver', true, 'tfjs-node'],
    ['mesa', '', 'llvmpipe (LLVM 15)', false, 'tfjs-node'],
  ])(
    'weighs an adapter by %s',
    async (vendor, architecture, description, isFallbackAdapter, name) => {
      const webgpu = posingAs({ vendor, architecture, description, isFallbackAdapter });
      const rival = name === 'webgpu' ? CUDA : NATIVE;
      const { result, code } = await install({ ...WEBGPU, ...rival, webgpu }).run(fitOn('auto'));
      expect(result).toMatchObject({ name, gpu: name === 'webgpu', exact: true });
      expect(code).toBe(0);
    },
  );
});

describe('tfjs-nmf doctor', () => {
  test('says what works, and why the rest does not', async () => {
    const { stdout, stderr, code } = await install(NO_CUDA).cli('doctor');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^tfjs-node-gpu +no .*found no GPU.*\n +.*not found: libcudnn.so.8$/m);
    expect(stdout).toMatch(/^wasm +no .*not installed\n +npm install \S+backend-wasm$/m);
    expect(stdout).toMatch(/^cpu +yes +CPU, fused kernels \(wasm\)$/m);
    expect(stdout).toMatch(/^The native passes are not in use: .*built without them/m);
    expect(stdout).toMatch(/^--backend auto chooses tfjs-node\.$/m);
  });

  test('with --bench prints a table of times and costs', async () => {
    const { stdout, code } = await install({}).cli('doctor', '--bench');
    expect(code).toBe(0);
    expect(
      stdout.match(/^\| cpu +\| (dense|sparse) .*( +\| [\d.]+){3} +\| yes +\|$/gm),
    ).toHaveLength(2);
  });

  test('prints JSON, and outlives a backend that crashes', async () => {
    const crashing = { '@tensorflow/tfjs-node': "process.kill(process.pid, 'SIGKILL')" };
    const { stdout } = await install({ ...CUDA, ...crashing }).cli('doctor', '--json');
    expect(JSON.parse(stdout)).toMatchObject({
      auto: 'tfjs-node-gpu',
      backends: [
        { name: 'webgpu', available: false, installed: false },
        { name: 'tfjs-node-gpu', available: true, gpu: true, kernels: 'graph' },
        { name: 'tfjs-node', available: false, reason: 'its trial crashed (SIGKILL)' },
        { name: 'wasm', available: false, installed: false },
        { name: 'cpu', available: true, gpu: false, kernels: 'fused' },
      ],
    });
  });
});
