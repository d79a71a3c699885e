import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { launchChromium } from '../support/environment.js';
import { describeInChromium, ISOLATED, openPage, ROOT, serve } from '../support/browser.js';

const VITE = join(ROOT, 'node_modules/vite/bin/vite.js');
let project: string, installed: string;

const run = (program: string, args: string[], cwd = project) =>
  // Jest's NODE_ENV would make Vite's build a development one.
  execFileSync(program, args, {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE_ENV: undefined },
  });

beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), 'nmf-app-'));
  installed = join(project, 'node_modules/tfjs-nmf');
  mkdirSync(installed, { recursive: true });
  const flags = ['--ignore-scripts', '--silent', '--pack-destination', project];
  const tarball = run('npm', ['pack', ...flags], ROOT).trim();
  run('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1']);
  const { dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), '@tensorflow/tfjs', '@tensorflow/tfjs-core']) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
  }
  cpSync(join(ROOT, 'test/fixtures/browser/app'), project, { recursive: true });
});
afterAll(() => rmSync(project, { recursive: true }));

test('the library and its worker are under 100 kB gzipped, without TF.js and the parsers', () => {
  const library = readFileSync(join(installed, 'dist/browser/tfjs-nmf.min.js'));
  // The worker runs that same script; this is all that it adds to it, beside TF.js.
  const [worker] = buildSync({
    entryPoints: [join(ROOT, 'src/worker/script-tag/host.ts')],
    external: ['@tensorflow/*'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  }).outputFiles;
  expect(gzipSync(library).length + gzipSync(worker.contents).length).toBeLessThan(100_000);
});

test('so is a bundled page that only uses the worker, with its worker for the CPU', () => {
  const script = (name) => readFileSync(join(installed, `dist/browser/worker-${name}.js`), 'utf8');
  expect(['cpu', 'webgpu'].map((name) => script(name).includes('@workgroup_size'))).toEqual([
    false,
    true,
  ]);
  const { outputFiles } = buildSync({
    entryPoints: ['src/worker/index.ts', 'src/worker/thread/main.ts'].map((it) => join(ROOT, it)),
    external: ['@tensorflow/*', '*/source-cpu.js', '*/source-webgpu.js', '*/webgpu/load.js'],
    ...{ bundle: true, minify: true, format: 'esm', outdir: 'out', write: false },
  });
  const [page, worker] = outputFiles.map(({ contents }) => gzipSync(contents).length);
  expect(page + worker).toBeLessThan(100_000);
});

test('the worker entry loads on a server, as CommonJS and as a module, without TF.js', () => {
  const script = `
    const { NMFWorker } = require('tfjs-nmf/worker');
    const loaded = Object.keys(require.cache).some((path) => path.includes('@tensorflow'));
    import('tfjs-nmf/worker').then((it) => console.log(NMFWorker.name, it.NMFWorker.name, loaded));`;
  expect(run(process.execPath, ['-e', script])).toBe('NMFWorker NMFWorker false\n');
});

test('the bundles come with the notices of what is in them', () => {
  const notices = readFileSync(join(installed, 'dist/browser/LICENSES.txt'), 'utf8');
  for (const holder of ['Google LLC', 'Apache ECharts', 'Fedor Indutny']) {
    expect(notices).toContain(holder);
  }
});

describeInChromium('the packed package', () => {
  let browser;
  beforeAll(async () => (browser = await launchChromium()));
  afterAll(() => browser.close());

  async function expectFits(url: string) {
    const page = await openPage(browser, url);
    const text = await page.textContent('output:not(:empty)');
    expect(text).toBe('page: fused 1,2,3,2,4,6; worker: fused 1,2,3,2,4,6');
    expect(page.faults).toEqual([]);
    await page.close();
  }

  test('works in Vite’s development server', async () => {
    const vite = spawn(process.execPath, [VITE, '--host', '127.0.0.1', '--port', '0'], {
      cwd: project,
      env: { ...process.env, NODE_ENV: undefined, NO_COLOR: '1' },
    });
    try {
      const url = await new Promise<string>((resolve, reject) => {
        vite.stdout.on(
          'data',
          (text) => /http:\S+/.test(text) && resolve(/http:\S+/.exec(text)[0]),
        );
        vite.on('exit', () => reject(new Error('Vite did not start.')));
      });
      await expectFits(url);
    } finally {
      vite.kill();
    }
  });

  test('works in Vite’s production build', async () => {
    run(process.execPath, [VITE, 'build', '--logLevel', 'error']);
    const built = join(project, 'dist');
    const site = await serve(built, readFileSync(join(built, 'index.html'), 'utf8'), ISOLATED);
    await expectFits(site.url).finally(site.close);
    expect(site.requests.join()).not.toMatch('source-webgpu');
  });

  test('works from script tags, served by another origin', async () => {
    const headers = { 'Cross-Origin-Resource-Policy': 'cross-origin' };
    const cdn = await serve(join(installed, 'dist/browser'), '', headers);
    const html = `<output></output>
      <script src="${cdn.url}tf.js"></script>
      <script src="${cdn.url}tfjs-nmf.min.js"></script>
      <script src="${cdn.url}tfjs-nmf-io.min.js"></script>
      <script type="module">
        import { show } from './show.js';
        show({ tf, ...tfnmf });
      </script>`;
    const site = await serve(project, html, ISOLATED);
    await expectFits(site.url).finally(() => [site, cdn].forEach(({ close }) => close()));
  });
});
