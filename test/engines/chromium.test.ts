import { createServer } from 'node:http';
import { surveyRanks } from '../../src/index.js';
import { SOFTWARE_WEBGPU } from '../support/browser.js';
import { chromiumPath, describeIf, launchChromium } from '../support/environment.js';
import { fit, makeProblem, relativeError } from '../support/problems.js';
import { plant } from '../survey/planted.js';
import { layerOutcome } from './layer-outcome.js';
import { bundle, testConformance } from './suite.js';

// Set in the page by ./page.ts.
declare const tf: any;
declare const nmf: any;

describeIf(chromiumPath, 'Chromium')('in Chromium', () => {
  let browser, server, script;

  beforeAll(async () => {
    script = bundle('page.ts', { platform: 'browser' });
    // WebGPU needs a secure context, which the loopback address is.
    server = createServer((_, response) => response.end('<!doctype html>'));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    browser = await launchChromium(SOFTWARE_WEBGPU);
  });

  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  async function openPage(backend: string, flags = {}) {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.addScriptTag({ content: script });
    await page.evaluate((args) => globalThis.start(...args), [backend, flags]);
    return page;
  }

  /** Runs `body` in a page of its own, as the device may not survive it. */
  async function inPage(backend: string, flags: object, body: (arg?: any) => unknown, arg?) {
    const page = await openPage(backend, flags);
    return page.evaluate(body, arg).finally(() => page.close());
  }

  describe.each([
    ['webgpu', ['auto', 'graph']],
    ['webgl', ['auto']],
  ])('conformance on %s', (backend, kernels) => {
    let page;
    beforeAll(async () => void (page = await openPage(backend)));
    afterAll(() => page?.close());
    testConformance(kernels as any, (...args) =>
      page.evaluate((args) => globalThis.runCase(...args), args),
    );
  });

  const { V } = makeProblem(30, 25, 2);
  const options = { rank: 2, solver: 'mu', maxIterations: 2, tolerance: 0 };

  test('WebGL runs a matrix past its texture limit in blocks', async () => {
    const { results, widest } = await inPage(
      'webgl',
      { WEBGL_MAX_TEXTURE_SIZE: 16 },
      async ({ V, options }) => {
        const { fit, toSparse } = globalThis as any;
        const { gl } = tf.backend().gpgpu;
        const allocate = gl.texStorage2D.bind(gl);
        const sides: number[] = [];
        gl.texStorage2D = (...args) => (sides.push(...args.slice(3)), allocate(...args));
        const results = [await fit(V, options), await fit(toSparse(V), options)];
        return { results: results.map(({ W }) => W), widest: Math.max(...sides) };
      },
      { V, options },
    );
    expect(widest).toBe(16);
    const { W } = await fit(V, options);
    for (const result of results) expect(relativeError(result, W)).toBeLessThan(1e-4);
  });

  test('WebGL refuses a factor past its texture limit', async () => {
    const run = ({ V }) => globalThis.fit(V, { rank: 9 });
    await expect(inPage('webgl', { WEBGL_MAX_TEXTURE_SIZE: 16 }, run, { V })).rejects.toThrow(
      /needs a tensor of 270 numbers for one factor, and this webgl device holds at most 256/,
    );
  });

  test('half-float WebGL falls back to the CPU and says so, or refuses the graph', async () => {
    const { result, refusal } = await inPage(
      'webgl',
      { WEBGL_FORCE_F16_TEXTURES: true },
      async ({ V, options }) => ({
        result: JSON.parse(JSON.stringify(await globalThis.fit(V, options))),
        refusal: await globalThis.fit(V, { ...options, kernels: 'graph' }).catch(String),
      }),
      { V, options },
    );
    expect(result.warnings).toEqual([expect.stringMatching(/16-bit floats.*on the CPU instead/)]);
    expect(result.kernels).toBe('fused');
    expect(relativeError(result.W, (await fit(V, options)).W)).toBeLessThan(1e-6);
    expect(refusal).toMatch(/only 16-bit floats/);
  });

  test('on half-float WebGL, whatever stays on the device warns once', async () => {
    const { logged, heard } = await inPage(
      'webgl',
      { WEBGL_FORCE_F16_TEXTURES: true },
      async () => {
        const [logged, heard] = [[], []];
        console.warn = (message) => logged.push(message);
        const x = tf.ones([2, 3]);
        const layer = nmf.nmfLayer({ rank: 1, iterations: 1 });
        const init = { components: [[1, 2, 3]] };
        const known = new nmf.NMF({ rank: 1, init, fixed: true, onWarning: (m) => heard.push(m) });
        for (let turn = 0; turn < 2; turn++) {
          layer.apply(x);
          nmf.klLoss(x, x);
          await known.inverseTransform(await known.transform(x));
        }
        return { logged, heard };
      },
    );
    expect(logged).toEqual([
      expect.stringMatching(/16-bit floats, so NMF layers may give .* NaN .*setBackend\('cpu'\)/),
      expect.stringMatching(/16-bit floats, so klLoss may/),
    ]);
    expect(heard).toEqual([
      expect.stringMatching(/16-bit floats.*on the CPU instead/),
      expect.stringMatching(/16-bit floats, so inverseTransform may/),
    ]);
  });

  test('on WebGL the layer gives the codes, loss and gradients that it gives on cpu', async () => {
    const actual = await inPage('webgl', {}, () => globalThis.layerOutcome());
    for (const [name, expected] of Object.entries(await layerOutcome())) {
      expect(relativeError(actual[name], expected)).toBeLessThan(1e-4);
    }
  });

  test('a survey in a page gives the result that it gives in Node', async () => {
    const { V } = plant(40, 30, 3, 1);
    const options = { ranks: [2, 3, 4], restarts: 3, folds: 3 };
    const run = async ({ V, options }) => JSON.stringify(await nmf.surveyRanks(V, options));
    const expected = await surveyRanks(V, options);
    expect(expected.recommended.rank).toBe(3);
    const exact = JSON.parse(JSON.stringify(expected));
    // Engines round Math.log differently, and only the deviances rest on it.
    const near = (value) => expect.closeTo(value, 12);
    for (const summary of [...exact.ranks, exact.recommended]) {
      summary.deviance = near(summary.deviance);
      summary.devianceError = near(summary.devianceError);
      summary.foldDeviances = summary.foldDeviances.map(near);
    }
    expect(JSON.parse(await inPage('cpu', {}, run, { V, options }))).toEqual(exact);
  });

  test.each([
    ['webgl', 'between iterations', /WebGL context was lost/],
    ['webgl', 'during a read', /WebGL context was lost/],
    ['webgpu', 'between iterations', /WebGPU device was lost/],
    ['webgpu', 'during a read', /WebGPU device was lost/],
  ])('losing the %s device %s is an error, and leaks nothing', async (backend, when, message) => {
    const { outcomes, tensors } = await inPage(
      backend,
      {},
      async ({ V, options, when }) => {
        const backend = tf.backend();
        const lose = () =>
          backend.device
            ? backend.device.destroy()
            : backend.gpgpu.gl.getExtension('WEBGL_lose_context').loseContext();
        // The WebGPU kernels read their own buffers, not through the backend.
        const [reader, method] = backend.device
          ? [GPUBuffer.prototype, 'mapAsync']
          : [backend, 'read'];
        const read = reader[method];
        const loseInRead = () => {
          reader[method] = function (...args) {
            const reading = read.apply(this, args);
            lose();
            return reading;
          };
        };
        const onIteration = when === 'during a read' ? loseInRead : lose;
        const outcomes = [
          await globalThis.fit(V, { ...options, onIteration }).catch(String),
          await globalThis.fit(V, options).catch(String),
        ];
        return { outcomes, tensors: tf.memory().numTensors };
      },
      { V, options, when },
    );
    expect(outcomes).toEqual([expect.stringMatching(message), expect.stringMatching(message)]);
    expect(tensors).toBe(0);
  });
});
