import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { renderFitReport } from '../../../src/apps/report/fit/render.js';
import { chromiumPath, describeIf, launchChromium } from '../../support/environment.js';
import { fitOf } from './support.js';

describeIf(chromiumPath, 'Chromium')('a report in Chromium', () => {
  let browser, folder;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'nmf-report-'));
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  /** Opens the report of `fit`. It must ask for nothing, log nothing and paint every chart. */
  async function visit(fit, look: (page) => Promise<void>) {
    const file = join(folder, 'report.html');
    writeFileSync(file, renderFitReport(fit));
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    const events = [];
    page.on(
      'request',
      (request) =>
        request.url() === url || /^(data|blob):/.test(request.url()) || events.push(request.url()),
    );
    page.on('console', (message) => events.push(message.text()));
    page.on('pageerror', (error) => events.push(error.message));
    await page.goto(url);
    const painted = await page.$$eval('.chart:not(details *)', (charts) =>
      charts.map((chart) => {
        const canvas = chart.querySelector('canvas');
        return canvas
          .getContext('2d')
          .getImageData(0, 0, canvas.width, canvas.height)
          .data.some(Boolean);
      }),
    );
    expect(new Set(painted)).toEqual(new Set([true]));
    await look(page);
    expect(events).toEqual([]);
    await page.close();
  }

  const HEAT = '.chart[aria-label^="Heat map"]';
  async function tooltipAt(page, selector, x, y) {
    const chart = page.locator(selector).first();
    const { width, height } = await chart.boundingBox();
    await chart.hover({ position: { x: x * width, y: y * height } });
    return chart.locator('div[style*="pre-wrap"]');
  }
  const shows = (tooltip, text) => tooltip.filter({ hasText: text }).waitFor();

  test('names stay text in headings, lists and tooltips', async () => {
    const name = '</script><i id="made">"x" & \'y\'</i><!--';
    const fit = fitOf(
      [
        [6, 1],
        [1, 4],
      ],
      [
        [1, 2],
        [2, 1],
      ],
      {
        title: name,
        featureNames: [name, `${name}2`],
        sampleNames: [name, `${name}2`],
        componentNames: [name, `${name}2`],
        warnings: [name],
        details: [['Data', name]],
      },
    );
    await visit(fit, async (page) => {
      for (const selector of ['h1', '.notice', '.component .name', '.features td', 'dd']) {
        expect(await page.locator(`body :not(noscript) > ${selector}`).first().textContent()).toBe(
          name,
        );
      }
      expect(await page.textContent('.figures')).toContain('87.5%');
      await shows(await tooltipAt(page, '.chart', 0.4, 0.2), name);
      await shows(await tooltipAt(page, HEAT, 0.5, 0.3), name);
      expect(await page.locator('#made').count()).toBe(0);
    });
  });

  async function save(page, selector, format) {
    const button = page.locator(`${selector} + .save button`, { hasText: format }).first();
    const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
    return readFileSync(await download.path());
  }

  /** The texts of a saved SVG, which must be well formed and hold each within its edges. */
  async function savedTexts(page, selector) {
    const { faults, texts } = await page.evaluate(
      (source) => {
        const file = new DOMParser().parseFromString(source, 'image/svg+xml');
        const svg = document.body.appendChild(file.documentElement);
        const frame = svg.getBoundingClientRect();
        const all = [...svg.querySelectorAll('text')];
        const clipped = all.filter((text) => {
          const { left, right, top, bottom } = text.getBoundingClientRect();
          return (
            left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom
          );
        });
        svg.remove();
        const faults = [...clipped, ...svg.querySelectorAll('parsererror, i, script')];
        return { faults: faults.map((it) => it.outerHTML), texts: all.map((it) => it.textContent) };
      },
      `${await save(page, selector, 'SVG')}`,
    );
    expect(faults).toEqual([]);
    return texts;
  }

  test('the search, the groups and saved figures keep long and hostile names whole', async () => {
    const hostile = '</script></text><i id="made">{a|b} & {c}';
    const long = 'CD4+/CD45RA+/CD25- naive T cells of the second donor';
    const fit = fitOf(
      [
        [6, 0],
        [1, 3],
        [3, 1],
      ],
      [
        [3, 0, 1, 1],
        [0, 1, 0, 5],
      ],
      {
        featureNames: ['xCD7', 'cd7', hostile],
        componentNames: [hostile, '__proto__'],
        sampleNames: [long, hostile, 'bell\u0007\ud800', '__proto__'],
        sampleAnnotations: Object.fromEntries([
          [hostile, [long, hostile, long, hostile]],
          ['__proto__', ['x', 'x', 'x', 'constructor']],
        ]),
      },
    );
    await visit(fit, async (page) => {
      const search = async (text) => {
        await page.getByLabel('Feature name').fill(text);
        return page.locator('.found > *, .search .remark').allTextContents();
      };
      expect(await search(' CD7')).toEqual([
        'cd7',
        '__proto__ 75%',
        `${hostile} 10%`,
        'xCD7',
        `${hostile} 60%`,
      ]);
      expect((await search('<i id'))[0]).toBe(hostile);
      expect(await search('.*')).toEqual(['No feature of the fit has such a name.']);

      const STACK = '.chart[aria-label^="Stacked"]';
      expect(await savedTexts(page, HEAT)).toEqual(expect.arrayContaining([long, hostile]));
      await page.getByLabel('Show').selectOption('the mean of each group');
      expect((await savedTexts(page, STACK)).join(' ')).toContain(`${hostile} (2)`);
      await page.getByLabel('Group by').first().selectOption('__proto__');
      expect(await savedTexts(page, STACK)).toEqual(
        expect.arrayContaining(['constructor (1)', 'x (3)']),
      );
      await shows(await tooltipAt(page, STACK, 0.5, 0.35), '__proto__: 66.7%');
      const { width, data } = PNG.sync.read(await save(page, STACK, 'PNG'));
      expect(width).toBeGreaterThan(3000);
      expect(data.includes(Buffer.from('3b6fb6ff', 'hex'))).toBe(true);

      await page.setViewportSize({ width: 360, height: 700 });
      await page.waitForFunction(() =>
        [...document.querySelectorAll('canvas')].every((it) => it.clientWidth < 360),
      );
      const overflowing = await page.$$eval('html, .name, .features td, .found *', (all) =>
        all.filter((it) => it.scrollWidth > it.clientWidth + 1).map((it) => it.tagName),
      );
      expect(overflowing).toEqual([]);
      expect(await page.locator('#made').count()).toBe(0);
    });
  });

  test('folded charts are drawn when they are opened', async () => {
    const sizes = Array.from({ length: 25 }, (_, r) => r + 1);
    await visit(
      fitOf(
        [sizes, sizes],
        sizes.map(() => [1]),
      ),
      async (page) => {
        expect(await page.locator('details canvas').count()).toBe(0);
        await page.getByText('The next 13 by size').click();
        await page.locator('details canvas').nth(12).waitFor();
        expect(await page.locator('details .name').last().textContent()).toBe('Component 1');
      },
    );
  });

  test('the switches and the zoom work with 18,809 samples', async () => {
    const H = [0, 1].map((r) => Array.from({ length: 18_809 }, (_, j) => +(j % 2 === r)));
    await visit(
      fitOf(
        [
          [6, 5],
          [4, 0],
          [0, 5],
        ],
        H,
      ),
      async (page) => {
        const top = () => page.locator('.features td:visible').first().textContent();
        expect(await top()).toBe('feature_2');
        await page.getByLabel('Largest', { exact: true }).check();
        expect(await top()).toBe('feature_1');

        await shows(await tooltipAt(page, HEAT, 0.2, 0.3), /and 4\d more[^]*: 100%/);
        await page.getByLabel('Group by largest component').uncheck();
        await shows(await tooltipAt(page, HEAT, 0.2, 0.3), /: (49|50|51)%/);

        const { x, y, width, height } = await page.locator(HEAT).boundingBox();
        await page.mouse.move(x + width - 16, y + height - 17);
        await page.mouse.down();
        await page.mouse.move(x, y + height - 17);
        await page.mouse.up();
        await shows(await tooltipAt(page, HEAT, 0.5, 0.3), /^sample_\d\s+1\s+share/);
      },
    );
  });

  test('pictures load, and a fit with no iterations and a dead component still draws', async () => {
    const fit = fitOf(
      [
        [1, 0],
        [2, 0],
        [3, 0],
        [4, 0],
      ],
      [[1], [0]],
      {
        image: { width: 2, height: 2, order: 'rows' },
        history: [0],
        deadComponents: [1],
      },
    );
    await visit(fit, async (page) => {
      expect(await page.$$eval('img', (all) => all.map((image) => image.naturalWidth))).toEqual([
        2, 2, 2,
      ]);
      expect(await page.textContent('summary')).toBe('1 unused component');
      expect(await savedTexts(page, '.gallery')).toEqual(['The components', '1 100.0%']);
    });
  });
});
