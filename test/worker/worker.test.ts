import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { NMFWorker } from '../../src/worker/index.js';
import { launchChromium } from '../support/environment.js';
import { fit, makeProblem, relativeError, toSparse } from '../support/problems.js';
import {
  describeInChromium,
  ISOLATED,
  mockHardwareAdapter,
  openPage,
  ROOT,
  serve,
  SOFTWARE_WEBGPU,
} from '../support/browser.js';

// These live in the page.
declare const tf, tfnmf, worker, V, failure;

const FOLDER = join(ROOT, 'dist/browser');
const HTML = '<script src="/tf.js"></script><script src="/tfjs-nmf.min.js"></script>';
const problem = makeProblem(120, 90, 5, 1, 0.7);
const OPTIONS = { rank: 5, maxIterations: 8, tolerance: 0 };

async function openSite(browser, headers = {}) {
  const site = await serve(FOLDER, HTML, headers);
  const page = await openPage(browser, site.url);
  await page.evaluate((V) => {
    const failure = (promise) => promise.then(() => 'no error', String);
    Object.assign(globalThis, { V, failure, worker: new tfnmf.NMFWorker() });
  }, problem.V);
  return { site, page };
}

test('outside a browser, NMFWorker says what to use instead', () => {
  expect(() => new NMFWorker()).toThrow("use factorize from 'tfjs-nmf'");
  expect(() => new NMFWorker({ backend: 'gpu' as any })).toThrow("backend must be 'auto' or");
});

describeInChromium('fits in Chromium', () => {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser.close());

  test.each([
    ['isolated', ISOLATED, 2],
    ['not isolated', {}, 1],
  ])(
    '%s, the fused kernels give what Node does, in page and worker',
    async (_, headers, threads) => {
      const { site, page } = await openSite(browser, headers);
      const options = { ...OPTIONS, threads: 2 };
      const results = await page.evaluate(async (options) => {
        await tf.setBackend('cpu');
        const here = await tfnmf.factorize(V, options);
        const there = await worker.factorize(V, options);
        return [
          { ...here, W: [...here.W.dataSync()], H: [...here.H.dataSync()], dispose: 0 },
          { ...there, W: [...there.W.values], H: [...there.H.values] },
        ];
      }, options);
      const expected = await fit(problem.V, options);
      for (const result of results) {
        expect(result).toMatchObject({ backend: 'cpu', kernels: 'fused', threads, iterations: 8 });
        expect(relativeError(result.history, expected.history)).toBeLessThan(1e-4);
        expect(relativeError(result.W, expected.W)).toBeLessThan(1e-2);
        expect(relativeError(result.H, expected.H)).toBeLessThan(1e-2);
      }
      expect(page.faults).toEqual([]);
      await page.close();
      site.close();
    },
  );

  test('a page that forbids blob: workers still gets its fit, on one thread', async () => {
    const policy = { ...ISOLATED, 'Content-Security-Policy': "worker-src 'self'" };
    const { site, page } = await openSite(browser, policy);
    const result = await page.evaluate(() =>
      worker.factorize(V, {
        rank: 5,
        threads: 2,
        maxIterations: 300,
        tolerance: 0,
        onIteration() {},
      }),
    );
    expect(result).toMatchObject({ iterations: 300, threads: 1 });
    await page.close();
    site.close();
  });

  test.each([
    ['itself', 'onmessage = () => {}', 'did not start within 30 seconds'],
    [
      'a thread',
      // The first is for the warm-up.
      `Worker = new Proxy(Worker, { construct(Own, args) { while (this.isUsed); this.isUsed = true; return new Own(...args); } }); ${readFileSync(join(FOLDER, 'worker-cpu.js'))}`,
      'could not start a thread within 30 seconds. To do without, set threads: 1',
    ],
  ])('a worker that never starts %s gives an error', async (what, body, message) => {
    const { site, page } = await openSite(browser, ISOLATED);
    const headers = { ...ISOLATED, 'Content-Type': 'text/javascript' };
    await page.route('**/stuck.js', (route) => route.fulfill({ body, headers }));
    const error = await page.evaluate((isStuckAtOnce) => {
      const usual = setInterval;
      const hurry = () => Object.assign(globalThis, { setInterval: (tick) => usual(tick, 1) });
      if (isStuckAtOnce) hurry();
      const stuck = new tfnmf.NMFWorker({ url: '/stuck.js' });
      return failure(
        stuck.ready.then(hurry).then(() => stuck.factorize(V, { rank: 2, threads: 3 })),
      );
    }, what === 'itself');
    expect(error).toContain(message);
    await page.close();
    site.close();
  });

  test('a site that serves no host script gets the worker that holds everything', async () => {
    const site = await serve(FOLDER, HTML);
    const page = await openPage(browser, site.url);
    await page.route('**/host-cpu.js', (route) => route.abort());
    const { W } = await page.evaluate(() => new tfnmf.NMFWorker().factorize([[1, 2]], { rank: 1 }));
    expect(W.shape).toEqual([1, 1]);
    expect(site.requests).toContain('/worker-cpu.js');
    await page.close();
    site.close();
  });

  describe('NMFWorker', () => {
    let site, page;
    beforeAll(async () => ({ site, page } = await openSite(browser, ISOLATED)));
    afterEach(() => expect(page.faults).toEqual([]));
    afterAll(() => site.close());

    test('takes every form of matrix, and leaves it as it was', async () => {
      const { costs, lengths } = await page.evaluate(async (options) => {
        const shape = [120, 90];
        const values = Float32Array.from([0, ...V.flat()]).subarray(1);
        const sparse = tfnmf.SparseMatrix.fromTriplets({
          shape,
          rows: values.map((_, k) => Math.floor(k / 90)),
          columns: values.map((_, k) => k % 90),
          values,
        });
        const tensor = tf.tensor2d(V);
        const inputs = [V, new Proxy(V, {}), { shape, values }, sparse, tensor];
        const fits = inputs.map((input) => worker.factorize(input, options));
        const costs = (await Promise.all(fits)).map(({ cost }) => cost);
        return { costs, lengths: [values.length, sparse.nnz, tensor.dataSync().length] };
      }, OPTIONS);
      const { cost } = await fit(problem.V, OPTIONS);
      for (const actual of costs) expect(actual / cost).toBeCloseTo(1, 3);
      expect(lengths).toEqual([10800, toSparse(problem.V).nnz, 10800]);
    });

    test.each([
      ['weights', { weights: problem.V.map((row) => row.map((_, t) => t % 3)) }],
      ['a fixed factor', { init: { W: problem.W }, fixed: { W: true } }],
      ['restarts and penalties', { solver: 'dna', restarts: 2, seed: 3, l1W: 0.1, l1H: 0.1 }],
      ['nndsvd', { init: 'nndsvd', solver: 'mu' }],
      ['the graph', { kernels: 'graph', maxIterations: 2 }],
    ])('passes on %s', async (_, extra) => {
      const options = { ...OPTIONS, ...extra };
      const actual = await page.evaluate((options) => worker.factorize(V, options), options);
      const { history, seed, kernels } = await fit(problem.V, options);
      expect(actual).toMatchObject({ seed, kernels });
      expect(relativeError(actual.history, history)).toBeLessThan(1e-4);
    });

    test('reports each iteration with its factors, and goes on from an aborted fit', async () => {
      const seen = await page.evaluate(async () => {
        const controller = new AbortController();
        const steps = [];
        let last;
        const result = await worker.factorize(V, {
          rank: 5,
          signal: controller.signal,
          async onIteration(progress) {
            const { W, H } = await progress.factors();
            const actual = await tfnmf.klDivergence(V, W, H);
            steps.push({ ...progress, factors: 0, actual });
            if (progress.iteration === 3) controller.abort();
            last = progress;
          },
        });
        const resumed = await worker.factorize(V, { rank: 5, init: result, maxIterations: 1 });
        return { steps, result, resumed, late: await failure(last.factors()) };
      });
      expect(seen.result).toMatchObject({ stopReason: 'aborted', iterations: 3 });
      expect(seen.steps.map(({ cost }) => cost)).toEqual(seen.result.history.slice(1));
      for (const { cost, actual } of seen.steps) expect(actual / cost).toBeCloseTo(1, 3);
      expect(seen.steps[2].seconds).toBeGreaterThan(seen.steps[0].seconds);
      expect(seen.resumed.history[0] / seen.result.cost).toBeCloseTo(1, 3);
      expect(seen.late).toBe('Error: The factors of iteration 3 went with its callback.');
    });

    test('aborts a fit that nobody watches, and one that has not begun', async () => {
      const results = await page.evaluate(() => {
        const endless = { rank: 5, maxIterations: 1e9, tolerance: 0 };
        return Promise.all([
          worker.factorize(V, { ...endless, signal: AbortSignal.timeout(100) }),
          worker.factorize(V, { ...endless, signal: AbortSignal.abort() }),
        ]);
      });
      expect(results).toMatchObject([
        { stopReason: 'aborted' },
        { stopReason: 'aborted', iterations: 0 },
      ]);
    });

    test('passes on warnings and errors, and works afterwards', async () => {
      const { errors, warnings, after } = await page.evaluate(async () => {
        const warnings = [];
        const fail = () => Promise.reject(new Error('mine'));
        const run = (input, options?) => failure(worker.factorize(input, { rank: 1, ...options }));
        const errors = [
          await run([[1, -2]]),
          await run([[1, 2], [3]]),
          await run(undefined),
          await run(tf.zeros([2])),
          await run(V, { rank: 0 }),
          await run(V, { onProgress: fail }),
          await run(V, { onIteration: fail, maxIterations: 1e9, tolerance: 0 }),
        ];
        const onWarning = (message) => warnings.push(message);
        return {
          errors,
          warnings,
          after: await worker.factorize(V, { rank: 2, l1W: 1, onWarning }),
        };
      });
      expect(errors).toEqual([
        'RangeError: V has a negative entry, -2, at row 0, column 1.',
        'RangeError: V is ragged: row 1 has 1 entries, but row 0 has 2.',
        expect.stringMatching(/^TypeError: V must be .* got undefined/),
        expect.stringMatching(/^TypeError: V must have two dimensions/),
        expect.stringMatching(/^RangeError: rank must be/),
        expect.stringMatching(/^TypeError: There is no option 'onProgress'/),
        'Error: mine',
      ]);
      expect(warnings[0]).toMatch('l1W is set without l1H');
      expect(after.warnings).toEqual(warnings);
    });

    test('fits an estimator, and applies it, as the library does', async () => {
      const { there, here, saved } = await page.evaluate(async () => {
        await tf.setBackend('cpu');
        const options = { rank: 3, maxIterations: 20, onWarning() {} };
        const model = await worker.fit(V, options);
        const nmf = await new tfnmf.NMF(options).fit(V);
        const rows = V.slice(0, 4);
        const codes = await worker.transform(model.bytes.buffer, rows, {
          transformIterations: 200,
        });
        const moved = await worker.partialFit(model, rows);
        const there = [model.components, codes, moved.components].flatMap((it) => [...it.values]);
        const here = [...nmf.components.dataSync(), ...(await nmf.transform(rows)).dataSync()];
        here.push(...(await nmf.partialFit(rows)).components.dataSync());
        return { there, here, saved: tfnmf.NMF.fromBytes(moved.bytes).rank };
      });
      expect(relativeError(there, here)).toBeLessThan(1e-5);
      expect(saved).toBe(3);
    });

    test('takes presets and batches, as the library does', async () => {
      const { there, here, surveyed } = await page.evaluate(async () => {
        await tf.setBackend('cpu');
        const options = { rank: 3, preset: 'cells', pure: true, restarts: 1, onWarning() {} };
        const [batch, later] = [2, 3].map((count) => V.map((_, t) => t % count));
        const model = await worker.fit(V, { ...options, batch });
        const codes = await worker.transform(model, V, { batch: later, onWarning() {} });
        const nmf = await new tfnmf.NMF(options).fit(V, { batch });
        const here = [nmf.components, await nmf.transform(V, { batch: later })];
        const survey = await worker.surveyRanks(V, {
          ...{ ranks: [2], restarts: 2, folds: 2, preset: 'cells', onWarning() {} },
          batch: batch.slice(0, V[0].length),
        });
        return {
          there: [model.components, codes, model.batchFactors.factors].map((it) => [...it.values]),
          here: [...here.map((it) => [...it.dataSync()]), [...nmf.batchFactors.factors.values]],
          surveyed: survey.batchFactors.batches,
        };
      });
      there.forEach((values, k) => expect(relativeError(values, here[k])).toBeLessThan(1e-5));
      expect(surveyed).toEqual(['0', '1']);
    });

    test('finds signatures and their intervals, as the library does', async () => {
      const { there, here } = await page.evaluate(async () => {
        await tf.setBackend('cpu');
        const X = V.slice(0, 24).map((row) => row.slice(0, 24).map((v) => Math.round(50 * v)));
        const options = { preset: 'signatures', restarts: 2, onWarning() {} };
        const [model, nmf] = [await worker.fit(X, options), await new tfnmf.NMF(options).fit(X)];
        const fit = await worker.factorize(X, { rank: 2, loss: 'negative-binomial', logH: 1 });
        const explained = await Promise.all(
          [worker, tfnmf].map((it) => it.explain(X, fit, { intervals: true })),
        );
        const [there, here] = [model, nmf].map(({ stability, dispersion }, k) => {
          return [...stability, dispersion, ...explained[k].intervals.upper.values];
        });
        return { there, here };
      });
      expect(there).toEqual(here);
    });

    test('streams batches of every form, with a checkpoint, as the library does', async () => {
      const { pairs, leaked, epochs, saves } = await page.evaluate(async () => {
        await tf.setBackend('cpu');
        const before = tf.memory().numTensors;
        const sources = [
          () =>
            tf.data
              .array(V)
              .map((row) => tf.tensor1d(row))
              .batch(50),
          () => () => V.map((row) => ({ xs: row, weights: row.map((_, k) => k % 2) })),
          () => [V.slice(0, 60), V.slice(60)].values(),
        ];
        const [pairs, epochs] = [[], []];
        const run = { bufferSize: 4000 };
        const checkpoint = {
          saves: 0,
          load: async () => null,
          async save() {
            this.saves++;
          },
        };
        for (const source of sources) {
          const options = { rank: 3, onWarning() {} };
          const onEpoch = ({ epoch }) => epochs.push(epoch);
          const model = await worker.fitDataset(source(), {
            ...options,
            ...run,
            onEpoch,
            checkpoint,
          });
          const nmf = await new tfnmf.NMF(options).fitDataset(source(), run);
          pairs.push([[...model.components.values], [...nmf.components.dataSync()]]);
          nmf.dispose();
        }
        return { pairs, epochs, saves: checkpoint.saves, leaked: tf.memory().numTensors - before };
      });
      for (const [there, here] of pairs) expect(relativeError(there, here)).toBeLessThan(1e-5);
      expect(epochs.slice(0, 2)).toEqual([1, 2]);
      expect([leaked, saves > 0]).toEqual([0, true]);
    });

    test('surveys ranks and explains a fit, as the library does', async () => {
      const { there, here, done, explained } = await page.evaluate(async () => {
        await tf.setBackend('cpu');
        const options = { ranks: [2, 5], restarts: 2, folds: 2, maxIterations: 20, onWarning() {} };
        const done = [];
        const there = await worker.surveyRanks(V, {
          ...options,
          onProgress: (it) => done.push(it.done),
        });
        const here = await tfnmf.surveyRanks(V, options);
        const explained = await Promise.all(
          [worker, tfnmf].map((it) => it.explain(V, there.recommended)),
        );
        return {
          there: there.reason,
          here: here.reason,
          done,
          explained: explained.map((it) => it.devianceExplained),
        };
      });
      expect(there).toBe(here);
      expect(done.at(-1)).toBe(8);
      expect(explained[0]).toBe(explained[1]);
    });

    test('the other tasks can be aborted, and name their faults', async () => {
      const outcomes = await page.evaluate(async () => {
        const model = await worker.fit(V, { rank: 2, onWarning() {} });
        const endless = { rank: 2, maxIterations: 1e9, tolerance: 0, onWarning() {} };
        let closed = false;
        function* batches(last) {
          try {
            yield* [V, last, V];
          } finally {
            closed = true;
          }
        }
        function* broken() {
          yield V;
          throw new Error('mine');
        }
        return [
          (await worker.fit(V, { ...endless, signal: AbortSignal.timeout(50) })).stopReason,
          await failure(worker.transform(model, V, { signal: AbortSignal.abort('enough') })),
          await failure(worker.transform(model, [[1, 2]])),
          await failure(worker.transform({}, V)),
          await failure(worker.fit(V, { rank: 2, warmStart: true })),
          await failure(worker.fitDataset(batches([[1]]), { rank: 2 })),
          await failure(worker.fitDataset(broken(), { rank: 2 })),
          await failure(worker.surveyRanks(V, { ranks: [] })),
          closed,
        ];
      });
      expect(outcomes).toEqual([
        'aborted',
        'enough',
        expect.stringMatching('X has 2 features, but the model has 90'),
        expect.stringMatching('A model is read from a Uint8Array'),
        expect.stringMatching("no option 'warmStart'"),
        expect.stringMatching('Batch 1 has 1 features'),
        'Error: mine',
        expect.stringMatching('ranks is empty'),
        true,
      ]);
    });

    test('terminate rejects running and later fits, even while loading', async () => {
      const errors = await page.evaluate(async () => {
        const [running, loading] = [new tfnmf.NMFWorker(), new tfnmf.NMFWorker()];
        loading.terminate();
        return [
          await failure(running.factorize(V, { rank: 2, onIteration: () => running.terminate() })),
          await failure(running.factorize(V, { rank: 2 })),
          await failure(loading.factorize(V, { rank: 2 })),
        ];
      });
      expect(errors).toEqual(Array(3).fill('Error: The NMFWorker was terminated.'));
    });

    test('loads from a given url, and names one that is not there', async () => {
      const [found, lost, gpu] = await page.evaluate(() =>
        Promise.all([
          new tfnmf.NMFWorker({ url: '/worker-webgpu.js' }).ready,
          failure(new tfnmf.NMFWorker({ url: '/nowhere.js' }).factorize(V, { rank: 2 })),
          failure(new tfnmf.NMFWorker({ backend: 'webgpu' }).ready),
        ]),
      );
      expect(found.backend).toBe('cpu');
      expect(lost).toMatch(/did not load.* Check that .*\/nowhere.js is served/);
      expect(gpu).toMatch("backend is 'webgpu', but this browser offers no WebGPU adapter");
    });
  });
});

describeInChromium('with a software WebGPU adapter', () => {
  let browser, site, page;
  beforeAll(async () => {
    browser = await launchChromium(SOFTWARE_WEBGPU);
    ({ site, page } = await openSite(browser));
  });
  afterAll(async () => {
    await browser.close();
    site.close();
  });

  test('the worker stays on the CPU', async () => {
    expect(await page.evaluate(`navigator.gpu.requestAdapter().then((it) => !!it)`)).toBe(true);
    expect(await page.evaluate(() => worker.ready)).toEqual({ backend: 'cpu', threads: 1 });
    expect(site.requests.filter((path) => /host|worker/.test(path))).toEqual(['/host-cpu.js']);
    const given = await page.evaluate(
      () => new tfnmf.NMFWorker({ url: '/worker-webgpu.js' }).ready,
    );
    expect(given.backend).toBe('cpu');
  });

  test.each([true, false])(
    'a page fetches the WebGPU kernels, if they are served: %s',
    async (isServed) => {
      const own = await openPage(browser, site.url);
      const script = (path) =>
        own.addScriptTag({ path: join(ROOT, 'node_modules/@tensorflow', path) });
      await script('tfjs-backend-webgpu/dist/tf-backend-webgpu.min.js');
      if (!isServed) await own.route('**/tfjs-nmf-webgpu.min.js', (route) => route.abort());
      const options = { rank: 2, solver: 'mu', maxIterations: 1, tolerance: 0 };
      const result = await own.evaluate(
        async ({ V, options }) => {
          await tf.setBackend('webgpu');
          const { kernels, backend, history, warnings } = await tfnmf.factorize(V, options);
          const codes = await tfnmf.nmfCodes(tf.tensor([[2, 6]]), tf.tensor([[1], [3]])).data();
          return { kernels, backend, history, warnings: warnings.join(), code: codes[0] };
        },
        { V: problem.V, options },
      );
      expect(result).toMatchObject({
        backend: 'webgpu',
        kernels: isServed ? 'fused' : 'graph',
        code: expect.closeTo(2),
      });
      expect(result.warnings.includes('serve it beside tfjs-nmf.min.js')).toBe(!isServed);
      expect(relativeError(result.history, (await fit(problem.V, options)).history)).toBeLessThan(
        1e-3,
      );
      await own.close();
    },
  );

  test('the same adapter is picked once it passes for hardware', async () => {
    await mockHardwareAdapter(page);
    const options = { ...OPTIONS, solver: 'mu', maxIterations: 2 };
    const { info, result } = await page.evaluate(
      async ({ V, options }) => {
        const gpu = new tfnmf.NMFWorker();
        return { info: await gpu.ready, result: await gpu.factorize(V, options) };
      },
      { V: problem.V, options },
    );
    expect(info).toMatchObject({ backend: 'webgpu', adapter: 'acme mock' });
    expect(result.backend).toBe('webgpu');
    const { history } = await fit(problem.V, options);
    expect(relativeError(result.history, history)).toBeLessThan(1e-3);
  });
});
