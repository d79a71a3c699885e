// Builds dist/esm and dist/cjs, each with its types.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { forBrowser } from './for-browser.mjs';
import { withTightCode } from './tight-code.mjs';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

const FORMATS = {
  esm: { type: 'module', flags: [] },
  cjs: { type: 'commonjs', flags: ['--module', 'commonjs', '--moduleResolution', 'node'] },
};

/** All else only defines, so a bundler may leave out the files that a program does not use. */
const sideEffects = ['./index.js', './apps/**', './layer/**', './node/**', './worker/**'];

/** Gives each module that has parts for Node a twin without them, which a page's bundler takes instead. */
function writeBrowserTwins(root) {
  const twins = {};
  for (const name of readdirSync(root, { recursive: true })) {
    if (!/^(engines|options|util)\b.*\.js$/.test(name)) continue;
    const text = readFileSync(`${root}/${name}`, 'utf8');
    if (forBrowser(text) === text) continue;
    const path = `./${name.replaceAll('\\', '/')}`;
    twins[path] = path.replace(/js$/, 'browser.js');
    writeFileSync(`${root}/${twins[path]}`, withTightCode(path, forBrowser(text)));
  }
  return twins;
}

rmSync('dist', { recursive: true, force: true });
for (const [folder, { type, flags }] of Object.entries(FORMATS)) {
  // Checking types is the job of `npm run typecheck`.
  execFileSync(process.execPath, [tsc, '--noCheck', '--outDir', `dist/${folder}`, ...flags], {
    stdio: 'inherit',
  });
  const browser = type === 'module' ? writeBrowserTwins(`dist/${folder}`) : undefined;
  writeFileSync(
    `dist/${folder}/package.json`,
    `${JSON.stringify({ type, sideEffects, browser })}\n`,
  );
}

// A user's minifier would leave the shaders as they are.
const SHADERS = 'dist/esm/engines/webgpu';
for (const name of readdirSync(SHADERS, { recursive: true }).filter((it) => it.endsWith('.js'))) {
  writeFileSync(`${SHADERS}/${name}`, withTightCode(`${SHADERS}/${name}`));
}
