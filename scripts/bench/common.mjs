import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The flags of a benchmark, and the unpenalised cases of DIR/expected.json as `sets`. */
export function readFlags(defaults = {}) {
  const all = { data: '', backend: 'cpu', sets: '', ...defaults };
  const options = Object.fromEntries(
    Object.entries(all).map(([name, value]) => [name, { type: typeof value, default: value }]),
  );
  const flags = parseArgs({ options }).values;
  const list = join(flags.data, 'expected.json');
  if (!existsSync(list)) {
    console.error('Give --data DIR, the folder with expected.json; see docs/benchmarks.md.');
    process.exit(2);
  }
  const sets = JSON.parse(readFileSync(list, 'utf8'))
    .filter(({ l1W, l1H }) => !l1W && !l1H)
    .map(({ file, rank, mu }) => {
      const iterations = Math.max(...Object.keys(mu));
      const name = file.split(/[./]/)[0];
      return { name, file: join(flags.data, file), rank, iterations, target: mu[iterations] };
    })
    .filter(({ name }) => !flags.sets || flags.sets.split(',').includes(name));
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
  return { ...flags, sets };
}

/** Runs a script in a new process with `job` as its argument, and gives the JSON that it prints. */
export function runJob(program, script, job, env = {}) {
  const output = execFileSync(program, [here(script), JSON.stringify(job)], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(output.trim().split('\n').at(-1));
}

/** Runs one fit in a new process, so that nothing is warm and its peak memory is its own. */
export const fitOnce = (job, env) => runJob(process.execPath, 'fit-once.mjs', job, env);

/** The run of median time from each of the `runners`. They take turns, as a machine's pace drifts. */
export function race(repeats, runners) {
  const entries = Object.entries(runners).filter(([, run]) => run);
  const rounds = Array.from({ length: Number(repeats) }, () => entries.map(([, run]) => run()));
  const middle = (i) => median(rounds, (round) => round[i].seconds)[i];
  return Object.fromEntries(entries.map(([name], i) => [name, middle(i)]));
}

export const median = (values, key = (value) => value) =>
  values.toSorted((a, b) => key(a) - key(b))[values.length >> 1];

/** The median milliseconds from one iteration's end to the next. */
export const perIteration = ({ times }) =>
  1000 * median(times.slice(2).map((time, i) => time - times[i + 1]));

/** How many times sooner `ours` was than `theirs`, if that ran. */
export const speedUp = (theirs, ours) =>
  theirs ? `${figure(theirs.seconds / ours.seconds)}×` : '';

export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

/** Prints a Markdown table's head, and gives a function that prints a row. */
export function table(...columns) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log();
  row(...columns);
  row(...columns.map(() => '---'));
  return row;
}
