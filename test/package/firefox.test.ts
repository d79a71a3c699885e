import { join } from 'node:path';
import { startStudio } from '../apps/studio/support.js';
import { ISOLATED, ROOT, serve } from '../support/browser.js';
import { describeIf, firefoxPath, launchFirefox } from '../support/environment.js';
import { fit, makeProblem, relativeError } from '../support/problems.js';

// These live in the page.
declare const tf, tfnmf;

const HTML = '<script src="/tf.js"></script><script src="/tfjs-nmf.min.js"></script>';
const { V } = makeProblem(120, 90, 5, 1, 0.7);
const OPTIONS = { rank: 5, maxIterations: 4, tolerance: 0, threads: 2 };

describeIf(firefoxPath, 'Firefox')('in Firefox', () => {
  let browser;
  beforeAll(async () => (browser = await launchFirefox()));
  afterAll(() => browser?.close());

  async function visit(url: string, body: (page) => Promise<void>) {
    const page = await browser.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    await page.goto(url);
    await body(page).finally(() => page.close());
    expect(faults).toEqual([]);
  }

  test.each([
    ['an isolated page', ISOLATED, 2],
    ['a page that is not isolated', {}, 1],
  ])('on %s, the library and the worker give what Node does', async (_, headers, threads) => {
    const expected = await fit(V, OPTIONS);
    const site = await serve(join(ROOT, 'dist/browser'), HTML, headers);
    const fitBoth = async (V, options) => {
      await tf.setBackend('cpu');
      const here = await tfnmf.factorize(V, options);
      const there = await new tfnmf.NMFWorker().factorize(V, { ...options, threads: undefined });
      return [
        { W: [...(await here.W.data())], kernels: here.kernels, threads: here.threads },
        { W: [...there.W.values], kernels: there.kernels, threads: there.threads },
      ];
    };
    await visit(site.url, async (page) => {
      const results = await page.evaluate(fitBoth, V, OPTIONS);
      const ran = { kernels: 'fused', threads };
      expect(results).toMatchObject([ran, { ...ran, threads: 1 }]);
      for (const { W } of results) expect(relativeError(W, expected.W.flat())).toBeLessThan(1e-5);
    }).finally(site.close);
  });

  test('the studio finds the parts of a sample', async () => {
    const studio = await startStudio();
    await visit(studio.url, async (page) => {
      const status = (pattern: string) =>
        page.waitForFunction(
          (pattern) => new RegExp(pattern).test(document.querySelector('#status').textContent),
          { timeout: 60_000 },
          pattern,
        );
      await status('^[^…]*$');
      await page.click('#samples [value=table]');
      await status('4 parts. Coupled converged');
      const heads = await page.$$eval('.terms > :first-child', (items) =>
        items.map((item) => item.textContent),
      );
      expect(heads.sort()).toEqual(['Coffee', 'Flour', 'Sausages', 'Sponges']);
    }).finally(studio.stop);
  });
});
