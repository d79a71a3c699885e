import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { serveStudio } from '../../../src/apps/cli/studio/server.js';
import { CLI } from './support.js';
import { ROOT } from '../../support/browser.js';

let server, port;
beforeAll(async () => {
  ({ server } = await serveStudio(join(ROOT, 'dist/browser'), 0));
  ({ port } = server.address());
});
afterAll(() => void server.close());

async function ask(path: string, options = {}) {
  const call = request({ host: '127.0.0.1', port, path, agent: false, ...options }).end();
  const [response] = await once(call, 'response');
  return response.resume();
}

test('listens on loopback, and serves an isolated page', async () => {
  expect(server.address().address).toBe('127.0.0.1');
  const { statusCode, headers } = await ask('/?from=here');
  expect(statusCode).toBe(200);
  expect(headers).toMatchObject({
    'content-type': 'text/html; charset=utf-8',
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
    'content-security-policy': expect.stringMatching(/^default-src 'none';/),
  });
});

test.each([
  ['localhost:8000', 200],
  ['studio.test', 403],
  ['localhost.studio.test', 403],
])('answers the Host header %s with %i', async (host, status) => {
  expect((await ask('/', { headers: { host } })).statusCode).toBe(status);
});

test.each(['/../cjs/package.json', '/%2e%2e/cjs/package.json', '/tfjs-nmf.min.js', '/%', '//'])(
  'has nothing at %s',
  async (path) => expect((await ask(path)).statusCode).toBe(404),
);

test('takes no uploads', async () => {
  expect((await ask('/', { method: 'POST' })).statusCode).toBe(405);
});

test('names a busy port, and a bad one', () => {
  const run = (port) =>
    spawnSync(process.execPath, [CLI, 'studio', '--port', port], { encoding: 'utf8' });
  expect(run(String(port))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Port ${port} is in use. Choose another with --port`),
  });
  expect(run('70000')).toMatchObject({ status: 2, stderr: expect.stringContaining('0 to 65535') });
});
