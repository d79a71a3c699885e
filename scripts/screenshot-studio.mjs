// Takes docs/images/studio.png from the built studio. The picture shows times, so run it when idle.
import { chromium } from 'playwright-core';
import { serveStudio } from '../dist/esm/apps/cli/studio/server.js';
import { here } from './bench/common.mjs';
import { findChromium } from './bench/page-server.mjs';

const { server, url } = await serveStudio(here('../../dist/browser'), 0);
server.unref();
const browser = await chromium.launch({ executablePath: findChromium() });
try {
  const viewport = { width: 1300, height: 900 };
  const page = await browser.newPage({ viewport, reducedMotion: 'reduce' });
  const settle = () => page.waitForSelector('#status:not(:text("…"))');
  await page.goto(url);
  await settle();
  await page.click('#race');
  await settle();
  await page.screenshot({ path: here('../../docs/images/studio.png'), fullPage: true });
} finally {
  await browser.close();
}
