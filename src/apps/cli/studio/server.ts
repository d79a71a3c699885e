import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

const HOST = '127.0.0.1';
/** Any port, so that a tunnel may forward another. Other names would allow DNS rebinding. */
const LOCAL_NAME = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const SCRIPT = 'text/javascript; charset=utf-8';
/** All that is served. A request only ever picks from this list, and never names a path. */
const FILES = {
  'index.html': 'text/html; charset=utf-8',
  'icon.svg': 'image/svg+xml',
  'studio.css': 'text/css; charset=utf-8',
  'studio.js': SCRIPT,
  'studio-data.js': SCRIPT,
  'reader-hdf5.js': SCRIPT,
  'reader-xlsx.js': SCRIPT,
  'reader-parquet.js': SCRIPT,
  'worker-cpu.js': SCRIPT,
  'worker-webgpu.js': SCRIPT,
  'LICENSES.txt': 'text/plain; charset=utf-8',
};

const HEADERS = {
  // With no connect-src, the page and its workers can send no request, even to this server.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; " +
    "style-src 'self'; img-src 'self'; media-src blob:; form-action 'none'; base-uri 'none'; " +
    "frame-ancestors 'none'",
  // These two isolate the page, which lets it use threads.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

/** Serves the built studio in `folder` to this machine alone. */
export async function serveStudio(
  folder: string,
  port: number,
): Promise<{ server: Server; url: string }> {
  const routes = new Map<string, { type: string; body: Buffer }>();
  for (const [name, type] of Object.entries(FILES)) {
    routes.set(`/${name}`, { type, body: await readFile(join(folder, name)) });
  }
  routes.set('/', routes.get('/index.html')!);

  const server = createServer(({ method, url = '', headers }, response) => {
    const send = (status: number, body: string | Buffer, type = 'text/plain', more = {}) =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': type, ...more }).end(body);
    const route = routes.get(url.split('?')[0]);
    if (!LOCAL_NAME.test(headers.host ?? '')) send(403, `Open the studio at ${HOST}.\n`);
    else if (method !== 'GET' && method !== 'HEAD') {
      send(405, 'The studio takes no data.\n', undefined, { Allow: 'GET, HEAD' });
    } else if (route) send(200, route.body, route.type);
    else send(404, 'Not found.\n');
  });

  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (cause) {
    const { code = '' } = cause as NodeJS.ErrnoException;
    const problem = { EADDRINUSE: 'is in use', EACCES: 'is not open to this user' }[code];
    if (!problem) throw cause;
    const advice = 'Choose another with --port, or any free one with --port 0.';
    throw new Error(`Port ${port} ${problem}. ${advice}`, { cause });
  }
  return { server, url: `http://${HOST}:${(server.address() as AddressInfo).port}/` };
}
