// What a user waits for: the default fit to convergence, and the whole `fit` command.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { figure, fitOnce, here, race, readFlags, table } from './common.mjs';

const { backend, sets, repeats, against } = readFlags({ repeats: '5', against: '' });
const builds = { this: here('../..'), ...(against && { older: resolve(against) }) };
const out = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));

function command(root, { file, rank }) {
  const main = join(root, JSON.parse(readFileSync(join(root, 'package.json'))).bin['tfjs-nmf']);
  const args = [main, 'fit', file, '--rank', rank, '--out', out, '--force', '--json'];
  const began = performance.now();
  const printed = execFileSync(process.execPath, args, { stdio: 'pipe' });
  const seconds = (performance.now() - began) / 1000;
  return { seconds, overhead: seconds - JSON.parse(printed).seconds };
}

const row = table('set', 'build', 'iterations', 'fit, s', 'command, s', 'of which not fitting, s');
for (const set of sets) {
  const { name, file, rank } = set;
  const each = (run) =>
    race(
      repeats,
      Object.fromEntries(Object.entries(builds).map(([key, root]) => [key, () => run(root)])),
    );
  const fits = each((root) => fitOnce({ root, file, backend, options: { rank }, converge: true }));
  const commands = each((root) => command(root, set));
  for (const build of Object.keys(builds)) {
    const { seconds, overhead } = commands[build];
    row(
      name,
      build,
      fits[build].iterations,
      ...[fits[build].seconds, seconds, overhead].map(figure),
    );
  }
}
rmSync(out, { recursive: true });
