import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { QUICK_COMPILE } from '../engines/software-vulkan.js';
import { chromiumPath, describeIf } from './environment.js';

export const ROOT = join(__dirname, '../..');
const TFJS = join(ROOT, 'node_modules/@tensorflow/tfjs/dist/tf.min.js');

export const describeInChromium = describeIf(chromiumPath, 'Chromium');

export const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export const SOFTWARE_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  `--${QUICK_COMPILE}`,
];

/** Serves `html` at /, TF.js at /tf.js and the files of `folder`, on a free loopback port. */
export async function serve(folder: string, html: string, headers = {}) {
  const requests: string[] = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    try {
      const body = url === '/' ? html : readFileSync(url === '/tf.js' ? TFJS : join(folder, url));
      const type = extname(url) === '.js' ? 'text/javascript' : 'text/html';
      response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8`, ...headers }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise<void>((resolve) => server.unref().listen(0, '127.0.0.1', resolve));
  const close = () => void server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${(server.address() as any).port}/`, requests, close };
}

/** A page whose uncaught errors and policy violations are collected in `page.faults`. */
export async function openPage(browser, url: string, options = {}) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(60_000);
  page.faults = [];
  page.on('pageerror', (error) => page.faults.push(error.message));
  page.on(
    'console',
    (line) => /Security Policy/.test(line.text()) && page.faults.push(line.text()),
  );
  await page.goto(url);
  return page;
}

/** Reloads the page with its software WebGPU adapter, and its worker's, passing for hardware. */
export async function mockHardwareAdapter(page) {
  const disguise = `Object.defineProperty(GPUAdapter.prototype, 'info', {
    get: () => ({ vendor: 'acme', architecture: 'mock', isFallbackAdapter: false }),
  });`;
  await page.route('**/{host,worker}-webgpu.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: disguise + (await response.text()) });
  });
  await page.addInitScript(disguise);
  await page.reload();
}
