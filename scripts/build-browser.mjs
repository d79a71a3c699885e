// Builds dist/browser: the script-tag builds, the worker's scripts and the studio. It also gives
// dist/esm and dist/cjs the worker's scripts as strings, so it runs after scripts/build.mjs.
import { transformSync } from 'esbuild';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundle, bundleLoader, lzfPlugin, squeeze } from './bundle.mjs';
import { bundledPackages, licenceText, packageTitle } from './licences.mjs';
import { hostEntry } from './host-entry.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const HOST = await hostEntry('src/worker/script-tag/library.ts');
const BUNDLES = {
  'tfjs-nmf.min.js': [
    'src/worker/script-tag/library.ts',
    { tensorflow: 'global', shortNames: true },
  ],
  'tfjs-nmf-webgpu.min.js': ['src/worker/script-tag/webgpu.ts', { tensorflow: 'global' }],
  'tfjs-nmf-io.min.js': ['src/worker/script-tag/io.ts'],
  'tfjs-nmf-features.min.js': ['src/worker/script-tag/features.ts'],
  'worker-cpu.js': ['src/worker/thread/main.ts', { tensorflow: ['cpu'] }],
  'worker-webgpu.js': ['src/worker/thread/main.ts', { tensorflow: ['cpu', 'webgpu'] }],
  'host-cpu.js': [HOST.cpu, { tensorflow: ['cpu'] }],
  'host-webgpu.js': [HOST.webgpu, { tensorflow: ['cpu', 'webgpu'] }],
  'studio.js': ['src/apps/studio/page/main.ts'],
  'studio-data.js': ['src/apps/studio/data/main.ts'],
};

const LOADERS = {
  'reader-hdf5.js': 'loadHdf5',
  'reader-xlsx.js': 'loadXlsx',
  'reader-parquet.js': 'loadParquet',
};

mkdirSync('dist/browser', { recursive: true });
for (const name of ['index.html', 'icon.svg', 'studio.css']) {
  copyFileSync(`src/apps/studio/${name}`, `dist/browser/${name}`);
}
const packages = new Set(['node_modules/h5wasm-plugins']);
const texts = {};
await Promise.all(
  Object.entries({ ...BUNDLES, ...LOADERS }).map(async ([name, source]) => {
    const { outputFiles, metafile } = await (name in LOADERS
      ? bundleLoader(source)
      : bundle(...source));
    const folders = bundledPackages(metafile);
    folders.forEach((folder) => packages.add(folder));
    const titles = folders.map(packageTitle).join(', ');
    const notice = titles && `, with ${titles}. Their notices: tfjs-nmf/browser/LICENSES.txt`;
    const [{ text }] = outputFiles;
    const script = name === 'tfjs-nmf.min.js' ? await squeeze(text) : text;
    texts[name] = `/*! tfjs-nmf${notice} */\n${script}`;
    writeFileSync(`dist/browser/${name}`, texts[name]);
  }),
);
const notices = [...packages].sort().map((it) => `${packageTitle(it)}\n\n${licenceText(it)}`);
writeFileSync('dist/browser/LICENSES.txt', notices.join(`\n${'='.repeat(80)}\n`));

for (const [format, prefix] of [
  ['esm', 'export const '],
  ['cjs', 'exports.'],
]) {
  mkdirSync(`dist/${format}/worker`, { recursive: true });
  for (const backend of ['cpu', 'webgpu']) {
    const source = JSON.stringify(texts[`worker-${backend}.js`]);
    writeFileSync(`dist/${format}/worker/source-${backend}.js`, `${prefix}SOURCE = ${source};\n`);
  }
  writeFileSync(`dist/${format}/io/hdf5/plugin.js`, `${prefix}LZF = '${lzfPlugin()}';\n`);
  // These only run as bundles, and import packages that users do not have.
  for (const folder of ['apps/studio', 'worker/thread', 'worker/script-tag']) {
    rmSync(`dist/${format}/${folder}`, { recursive: true, force: true });
  }
}

// TypeScript turns import() into require(), which cannot load ES modules on Node 20.16.
const loaders = transformSync(readFileSync('src/io/packages.ts', 'utf8'), {
  loader: 'ts',
  format: 'cjs',
});
writeFileSync('dist/cjs/io/packages.js', loaders.code);
