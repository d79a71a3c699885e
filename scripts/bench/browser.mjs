// Time to the target cost in Chromium, through the worker, against Node; and the longest task on
// the page's main thread. Usage: node scripts/bench/browser.mjs --data DIR [--sets orl] [--runs 5]
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { serveStudio } from '../../dist/esm/apps/cli/studio/server.js';
import { figure, fitOnce, here, median, readFlags, table } from './common.mjs';
import { findChromium, servePage } from './page-server.mjs';

const { sets, runs } = readFlags({ sets: 'orl', runs: '5' });
const browser = await chromium.launch({ executablePath: findChromium() });
console.log(
  `Chromium ${browser.version()}; medians of ${runs} runs, each in a new page or process`,
);

/** Runs in the page. Browsers report only tasks over 50 ms. */
function watchTasks() {
  const tasks = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: 'longtask' });
  globalThis.longestTask = async (since) => {
    await new Promise((wake) => setTimeout(wake, 200));
    const during = tasks.filter(({ startTime, duration }) => startTime + duration > since);
    return Math.max(0, ...during.map(({ duration }) => duration));
  };
}

/** Runs in the page: the first fit of a new worker, with progress, as Node's fit has. */
async function fitInPage({ rank, target }) {
  const { tfnmf, longestTask } = globalThis;
  const bytes = new Uint8Array(await (await fetch('data')).arrayBuffer());
  const { matrix } = await tfnmf.parseMatrix({ name: 'data', bytes });
  await new Promise((wake) => setTimeout(wake, 300));

  const created = performance.now();
  const worker = new tfnmf.NMFWorker();
  await worker.ready;
  const began = performance.now();
  const reached = new AbortController();
  const { cost, iterations, threads, backend } = await worker.factorize(matrix, {
    rank,
    tolerance: 0,
    signal: reached.signal,
    onIteration: ({ cost }) => cost <= target && reached.abort(),
  });
  const [startup, seconds] = [(began - created) / 1000, (performance.now() - began) / 1000];
  return { startup, seconds, cost, iterations, threads, backend, task: await longestTask(created) };
}

async function inNewPage(url, work) {
  const page = await browser.newPage({ reducedMotion: 'reduce' });
  page.setDefaultTimeout(600_000);
  await page.addInitScript(watchTasks);
  await page.goto(url);
  return work(page).finally(() => page.close());
}

/** The longest task while the studio reads the file and fits it, drawing as it goes. */
async function taskInStudio(page, { file, rank }) {
  const settle = () => page.waitForSelector('#status:not(:text("…"))');
  await settle();
  const since = await page.evaluate(() => performance.now());
  await page.setInputFiles('#files', file);
  await settle();
  await page.fill('#rank', String(rank));
  await page.click('#fit');
  await settle();
  return page.evaluate((since) => globalThis.longestTask(since), since);
}

const milliseconds = (task) => (task > 0 ? task.toFixed(0) : 'under 50');
const row = table(
  ...['set', 'where', 'threads', 'iterations', 'seconds', "× Node's", 'worker start-up, s'],
  'longest task, ms',
);
try {
  for (const set of sets) {
    const { name, file, rank, target } = set;
    const sites = {
      'isolated page': await servePage(readFileSync(file), true),
      'plain page': await servePage(readFileSync(file), false),
    };
    const fits = { Node: [], 'isolated page': [], 'plain page': [] };
    for (let run = 0; run < runs; run++) {
      fits.Node.push(fitOnce({ file, backend: 'cpu', options: { rank }, target }));
      for (const [where, { url }] of Object.entries(sites)) {
        fits[where].push(await inNewPage(url, (page) => page.evaluate(fitInPage, set)));
      }
    }
    const inNode = median(fits.Node.map(({ seconds }) => seconds));
    for (const [where, all] of Object.entries(fits)) {
      if (all.some(({ cost }) => cost > target)) throw new Error(`${where} missed ${target}.`);
      const { backend, threads, iterations, seconds } = median(all, (fit) => fit.seconds);
      const inPage = where !== 'Node';
      row(
        ...[name, where, backend === 'webgpu' ? 'WebGPU' : threads, iterations],
        ...[figure(seconds), figure(seconds / inNode)],
        inPage ? figure(median(all.map(({ startup }) => startup))) : '',
        inPage ? milliseconds(Math.max(...all.map(({ task }) => task))) : '',
      );
    }
    const studio = await serveStudio(here('../../dist/browser'), 0);
    studio.server.unref();
    const task = await inNewPage(studio.url, (page) => taskInStudio(page, set));
    row(name, 'studio', '', '', '', '', '', milliseconds(task));
  }
} finally {
  await browser.close();
}
