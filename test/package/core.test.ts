import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { ROOT } from '../support/browser.js';

const node = (script: string) =>
  execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8', stdio: 'pipe' });

test('factorize from the core entry, with the cpu backend, is under 150 kB gzipped', () => {
  const contents = `
    import '@tensorflow/tfjs-backend-cpu';
    export { factorize } from 'tfjs-nmf/core';`;
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    ...{ bundle: true, minify: true, format: 'esm', metafile: true, write: false },
  });
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(150_000);
  const packages = Object.keys(metafile.inputs).map((it) => /@tensorflow\/([^/]+)/.exec(it)?.[1]);
  expect(new Set(packages.filter(Boolean))).toEqual(new Set(['tfjs-core', 'tfjs-backend-cpu']));
});

test('the core entry registers no backend, and fits on the one that the program brings', () => {
  const printed = node(`
    const tf = require('@tensorflow/tfjs-core');
    const { NMF } = require('tfjs-nmf/core');
    const before = tf.engine().backendNames();
    require('@tensorflow/tfjs-backend-cpu');
    new NMF({ rank: 1 }).fit([[1, 3], [2, 6]]).then(({ components }) => {
      console.log(JSON.stringify([before, tf.engine().backendNames(), components.arraySync()]));
    });`);
  const parts = [[expect.closeTo(0.25), expect.closeTo(0.75)]];
  expect(JSON.parse(printed)).toEqual([[], ['cpu'], parts]);
});

test('a fit with no backend says which import is missing', () => {
  const printed = node(`
    require('tfjs-nmf/core').factorize([[1]], { rank: 1 }).catch((e) => console.log(e.message));`);
  expect(printed).toContain("import '@tensorflow/tfjs-backend-cpu'");
});

test('the main entry is the core entry and the layers', () => {
  const printed = node(`
    const [main, core] = [require('tfjs-nmf'), require('tfjs-nmf/core')];
    console.log(JSON.stringify(Object.keys(main).filter((name) => main[name] !== core[name])));`);
  const layers = Object.keys(require('../../src/layer/index.js'));
  expect(JSON.parse(printed).sort()).toEqual(layers.sort());
});
