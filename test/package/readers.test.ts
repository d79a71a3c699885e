import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { FIXTURES } from '../io/support.js';

const ROOT = join(__dirname, '../..');
const PACKAGES = /node_modules\/(h5wasm|hyparquet|read-excel-file)/;

test.each([
  ['CommonJS', `require('./dist/cjs/io/index.js')`],
  ['ES module', `await import('./dist/esm/io/index.js')`],
])('the %s build loads the readers’ packages where require() cannot', (_, io) => {
  const script = `(async () => {
    const { parseMatrix } = ${io};
    for (const [name, variable] of [['current.h5ad.gz', 'lzf'], ['book.xlsx', 'counts'], ['indexed.parquet']]) {
      const bytes = require('fs').readFileSync(${JSON.stringify(FIXTURES)} + '/' + name);
      const { matrix } = await parseMatrix({ name, bytes }, { variable });
      console.log(String(matrix.values.reduce((a, b) => a + b)));
    }
  })()`;
  // As on Node 20.16.
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const output = execFileSync(process.execPath, [...flags, '-e', script], { cwd: ROOT });
  expect(String(output)).toBe('137\n137\n137\n');
});

test.each(['esm', 'cjs'])('a bundler puts those packages in lazy chunks (%s)', (format) => {
  const { outputs } = buildSync({
    entryPoints: { entry: join(ROOT, `dist/${format}/io/index.js`) },
    bundle: true,
    splitting: true,
    format: 'esm',
    outdir: 'out',
    metafile: true,
    write: false,
  }).metafile;
  const eager = (path: string): string[] => [
    ...Object.keys(outputs[path].inputs),
    ...outputs[path].imports.flatMap((it) => (it.kind === 'dynamic-import' ? [] : eager(it.path))),
  ];
  expect(eager('out/entry.js').join()).toMatch('parse-matrix.js');
  expect(eager('out/entry.js').join()).not.toMatch(PACKAGES);
  expect(Object.keys(outputs).flatMap(eager).join()).toMatch(PACKAGES);
});
