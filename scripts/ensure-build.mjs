// Builds the package, unless the last build had the same inputs and its outputs are untouched.
// --force builds in any case. NMF_BUILT_CHECKOUT names another checkout, whose build is copied if
// it passes the same test.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** `npm ci` removes it, and so always builds. */
const RECORD = 'node_modules/.cache/tfjs-nmf/build.json';

const read = (path) => (fs.existsSync(path) ? fs.readFileSync(path) : '');
const readJson = (path) => JSON.parse(`${read(path)}` || '{}');
const hash = (contents) => createHash('sha256').update(contents).digest('hex');
const hashFiles = (root, paths) => hash(paths.map((it) => it + hash(read(join(root, it)))).join());
const isGenerated = (path) => path.endsWith('.generated.ts');

function filesIn(root, folder) {
  if (!fs.existsSync(join(root, folder))) return [];
  const paths = fs.readdirSync(join(root, folder), { recursive: true });
  return paths
    .map((path) => join(folder, path))
    .filter((path) => fs.statSync(join(root, path)).isFile())
    .sort();
}

function hashInputs() {
  const sources = [...filesIn('.', 'src'), ...filesIn('.', 'scripts')].filter(
    (it) => !isGenerated(it),
  );
  // What is installed may differ from the lock file. Optional packages follow those that need them.
  const packages = Object.entries(readJson('package-lock.json').packages ?? {})
    .filter(([, { optional }]) => !optional)
    .map(([folder]) => [folder, readJson(join(folder, 'package.json')).version]);
  const compilers = [process.env.CC || 'cc', 'aarch64-linux-gnu-gcc'].map(
    (compiler) => spawnSync(compiler, ['--version'], { encoding: 'utf8' }).stdout,
  );
  const files = hashFiles('.', [...sources, 'package.json', 'tsconfig.json']);
  const { version, platform, arch } = process;
  return hash(JSON.stringify([files, packages, compilers, version, platform, arch]));
}

const outputsIn = (root) => [...filesIn(root, 'dist'), ...filesIn(root, 'src').filter(isGenerated)];

// Hashed before the build, so that an edit during it is not taken as built.
const inputs = hashInputs();
const recordOf = (root) => JSON.stringify({ inputs, outputs: hashFiles(root, outputsIn(root)) });
const isBuilt = (root) => `${read(join(root, RECORD))}` === recordOf(root);

const isForced = process.argv.includes('--force');
if (isForced || !isBuilt('.')) {
  const other = process.env.NMF_BUILT_CHECKOUT;
  fs.rmSync(RECORD, { force: true });
  if (!isForced && other && isBuilt(other)) {
    fs.rmSync('dist', { recursive: true, force: true });
    for (const path of outputsIn(other)) fs.cpSync(join(other, path), path);
  } else {
    const { status } = spawnSync('npm run --silent compile', { shell: true, stdio: 'inherit' });
    if (status !== 0) process.exit(status ?? 1);
  }
  fs.mkdirSync(dirname(RECORD), { recursive: true });
  fs.writeFileSync(RECORD, recordOf('.'));
}
