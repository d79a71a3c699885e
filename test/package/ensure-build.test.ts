// The script runs in a small project whose build copies one file, and counts how often it ran.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, workspace } from '../support/processes.js';

const { path } = workspace();
const COMPILE = 'cp src/a.ts dist/a.js && cp src/a.ts src/a.generated.ts && printf . >>builds';

function project(name: string) {
  const place = (file: string) => join(path(name), file);
  const read = (file: string) =>
    fs.existsSync(place(file)) ? `${fs.readFileSync(place(file))}` : '';
  const write = (file: string, text: string) => {
    fs.mkdirSync(dirname(place(file)), { recursive: true });
    fs.writeFileSync(place(file), text);
  };
  write('scripts/ensure-build.mjs', `${fs.readFileSync(join(ROOT, 'scripts/ensure-build.mjs'))}`);
  write('package.json', JSON.stringify({ scripts: { compile: `mkdir -p dist && ${COMPILE}` } }));
  write('package-lock.json', JSON.stringify({ packages: { 'node_modules/tool': {} } }));
  write('node_modules/tool/package.json', '{ "version": "1.0.0" }');
  write('src/a.ts', 'first');
  /** Whether it compiled, or 'failed'. */
  function ensure(args = [], env = {}) {
    const before = read('builds');
    const { status } = spawnSync(process.execPath, [place('scripts/ensure-build.mjs'), ...args], {
      env: { ...process.env, NMF_BUILT_CHECKOUT: undefined, ...env },
    });
    return status === 0 ? read('builds') !== before : 'failed';
  }
  return { read, write, ensure, remove: (file: string) => fs.rmSync(place(file)) };
}

test('a build is skipped only while its inputs and outputs stay as they were', () => {
  const { write, remove, ensure } = project('changing');
  expect([ensure(), ensure(), ensure(['--force'])]).toEqual([true, false, true]);
  for (const file of ['src/a.ts', 'src/new/b.css', 'scripts/b.mjs', 'tsconfig.json', 'dist/a.js']) {
    write(file, file);
    expect([file, ensure()]).toEqual([file, true]);
  }
  write('node_modules/tool/package.json', '{ "version": "1.0.1" }');
  expect(ensure()).toBe(true);
  remove('src/a.generated.ts');
  expect(ensure()).toBe(true);
  write('README.md', 'changed');
  expect(ensure()).toBe(false);
  remove('src/a.ts');
  expect([ensure(), ensure()]).toEqual(['failed', 'failed']);
});

test("another checkout's build is copied only if it is of the same sources", () => {
  const [built, clone] = [project('built'), project('clone')];
  const env = { NMF_BUILT_CHECKOUT: path('built') };
  built.ensure();
  expect([clone.ensure([], env), clone.read('dist/a.js')]).toEqual([false, 'first']);
  clone.write('src/a.ts', 'second');
  expect([clone.ensure([], env), clone.read('dist/a.js')]).toEqual([true, 'second']);
});
