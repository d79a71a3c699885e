// Bundles one script for browsers.
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { minify } from 'terser';
import { forBrowser } from './for-browser.mjs';
import { MARK, markPrivateNames } from './private-names.mjs';
import { withTightCode } from './tight-code.mjs';

/** Stands for TF.js where the page has its own copy, from a script tag. */
const GLOBAL = `
  if (!globalThis.tf) throw new Error('tfjs-nmf needs TensorFlow.js: put its <script> first.');
  export const { tf } = globalThis;`;

/** As a namespace, the global would be copied once for each file that imports it. */
const TF_NAMESPACE = /^import \* as tf(?= from '@tensorflow)/m;

/** Modules whose lazy imports become files beside the bundle. */
const BESIDE = ['src/worker/script', 'src/io/packages'];

/** No script for a page can open a matrix on disk. */
const ON_DISK = /(?<!function )\bisOnDisk\([\w.]+\)/g;

/** Amid the code, the kernels' text would part code that gzips better together. Unused, it still goes. */
const KERNELS_FIRST = "import { BINARY } from './src/engines/cpu/binary.generated.ts';";

/** What only reports say of a loss or a penalty. No bundle that has TF.js makes one. */
const REPORT_WORDS = /^ +(words: \{[^;]*?\}|describe: .*),$/gm;

/** The labels of shaders, which are for a debugger. */
const LABELS = /\bname: (?:'[a-z ]+'|`\$\{solver\} step`),/g;

/** In place of src/engines/webgpu/load.ts, in a script whose own TF.js has no such backend. */
const NO_WEBGPU = 'export let loadCompiler, codeKernelsNow;';

const COMMON = {
  bundle: true,
  minify: true,
  target: 'es2022',
  define: { 'process.env.NODE_ENV': '"production"' },
  legalComments: 'none',
  metafile: true,
  write: false,
};

export const lzfPlugin = () =>
  readFileSync('node_modules/h5wasm-plugins/plugins/libH5Zlzf.so', 'base64');

/** A second minifier, slower than esbuild, that takes off a further twentieth. */
export const squeeze = async (script) =>
  (
    await minify(script, {
      ecma: 2022,
      compress: { passes: 3, pure_getters: true, keep_fargs: false },
    })
  ).code;

/** One of the loaders of src/io/packages.ts, with its packages, as a module. */
export function bundleLoader(name) {
  const contents = `export { ${name} as load } from './src/io/packages.ts';`;
  return build({ ...COMMON, stdin: { contents, resolveDir: resolve() }, format: 'esm' });
}

/**
 * `tensorflow` is 'global' for the page's TF.js, or the backends to bundle with the script's own.
 * Without it, importing TF.js is an error. `shortNames` shortens private members, and takes seconds.
 */
export function bundle(entry, { tensorflow, shortNames } = {}) {
  const marked = shortNames ? markPrivateNames(entry) : undefined;
  const backends = Array.isArray(tensorflow) ? tensorflow : [];
  const imports = [...backends.map((name) => `@tensorflow/tfjs-backend-${name}`), `./${entry}`];
  const substitutes = {
    name: 'substitutes',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^@tensorflow\/tfjs(-core)?$/ }, () => {
        if (!tensorflow) return { errors: [{ text: `${entry} must not load TF.js.` }] };
        return tensorflow === 'global' ? { path: 'global', namespace: 'tensorflow' } : undefined;
      });
      onLoad({ filter: /./, namespace: 'tensorflow' }, () => ({ contents: GLOBAL }));
      onResolve({ filter: /\/(script|packages|load)\.js$/ }, ({ path, resolveDir }) => {
        const all = tensorflow === 'global' ? [...BESIDE, 'src/engines/webgpu/load'] : BESIDE;
        const beside = all.find((it) => resolve(resolveDir, path) === resolve(`${it}.js`));
        return beside && { path: resolve(`${beside}-beside.ts`) };
      });
      if (backends.length > 0 && !backends.includes('webgpu')) {
        onLoad({ filter: /webgpu.load\.ts$/ }, () => ({ contents: NO_WEBGPU }));
      }
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const text = forBrowser(withTightCode(path, marked?.(path)))
          .replace(ON_DISK, 'false')
          .replace(REPORT_WORDS, tensorflow ? '' : '$&')
          .replace(LABELS, /webgpu/.test(path) ? '' : '$&');
        const contents =
          tensorflow === 'global' ? text.replace(TF_NAMESPACE, 'import { tf }') : text;
        return { contents, loader: 'ts' };
      });
      onResolve({ filter: /^\.\/plugin\.js$/ }, ({ resolveDir }) =>
        resolveDir === resolve('src/io/hdf5') ? { path: 'lzf', namespace: 'plugin' } : undefined,
      );
      onLoad({ filter: /./, namespace: 'plugin' }, () => ({
        contents: `export const LZF = '${lzfPlugin()}';`,
      }));
    },
  };
  return build({
    stdin: {
      contents: KERNELS_FIRST + imports.map((it) => `import '${it}';`).join(''),
      resolveDir: resolve(),
    },
    ...COMMON,
    format: 'iife',
    mangleProps: MARK,
    plugins: [substitutes],
  });
}
