import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

const ROOT = join(__dirname, '../..');

export function requireBundled(name: string) {
  const flags = ['--bundle', '--format=cjs', '--log-level=error'];
  const code = execFileSync(join(ROOT, 'node_modules/.bin/esbuild'), flags, {
    input: `export * from '${name}';`,
    cwd: ROOT,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  const module = { exports: {} };
  new Function('module', code)(module);
  return module.exports;
}
