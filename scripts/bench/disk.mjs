// A fit from disk at two sizes, beside the fit in memory. The method is in docs/large-data.md.
// --command also runs `tfjs-nmf fit` on the large file, with all its outputs.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { figure, perIteration, runJob, table } from './common.mjs';
import { PER_CELL, writeCounts } from './disk-counts.mjs';

const text = (value) => ({ type: 'string', default: value });
const { values: flags } = parseArgs({
  options: {
    entries: text('3e8'),
    rank: text('20'),
    iterations: text('5'),
    threads: { type: 'string' },
    folder: text(tmpdir()),
    command: { type: 'boolean' },
  },
});
const [rank, iterations, threads] = [flags.rank, flags.iterations, flags.threads].map(
  (value) => value && Number(value),
);
const folder = mkdtempSync(join(flags.folder, 'tfjs-nmf-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
process.on('SIGINT', () => process.exit(130));

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
const row = table(
  ...['Non-zeros', 'Fit', 'Peak memory, GB', 'Reading or preparing, s', 'Iteration, s'],
  ...['ns per entry', 'Whole process, s', 'Cost'],
);
for (const [share, ways] of [
  [0.1, ['memory', 'disk']],
  [1, flags.command ? ['disk', 'command'] : ['disk']],
]) {
  const cells = Math.round((share * flags.entries) / PER_CELL);
  const [file, entries] = [join(folder, 'counts.h5ad'), cells * PER_CELL];
  await writeCounts(file, cells);
  for (const way of ways) {
    const job = { way, file, folder, rank, iterations, threads };
    const run = runJob(process.execPath, 'disk-once.mjs', job);
    const ms = run.times && perIteration(run);
    const figures = [run.bytes / 1e9, run.prepare, ms / 1000, (1e6 * ms) / entries, run.total];
    const shown = figures.map((value) => (value ? figure(value) : ''));
    row(entries.toLocaleString('en-US'), way, ...shown, run.cost ?? '');
  }
}
