// How often a survey with the default options recommends the rank that was planted.
// Usage: node scripts/bench/planted-ranks.mjs [--build DIR] [--each 10] [--seed 100000] [--kind TEXT]
// DIR is the root of another built copy of the package, to compare with.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { here, table } from './common.mjs';
import { KINDS, plantProblem } from './planted-problems.mjs';

// The rule was chosen on seeds under 10000.
const defaults = { build: here('../..'), each: '10', seed: '100000', kind: '' };
const options = Object.fromEntries(
  Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
);
const flags = parseArgs({ options }).values;
const load = createRequire(resolve(flags.build, 'package.json'));
load('@tensorflow/tfjs').enableProdMode();
const { surveyRanks } = load('tfjs-nmf');

/** The recommended rank less the planted one, from a survey of 1 to three above it. */
async function miss(kind, seed) {
  const { V, rank } = plantProblem(kind, seed);
  const ranks = Array.from({ length: rank + 3 }, (_, k) => k + 1);
  const { recommended } = await surveyRanks(V, { ranks, threads: 1, onWarning() {} });
  return recommended.rank - rank;
}

const row = table('Kind', 'Problems', 'Exact', 'Within one', 'Off by three or more', 'Misses');
function tally(name, misses, listed) {
  const within = (most) => misses.filter((it) => Math.abs(it) <= most).length;
  row(name, misses.length, within(0), within(1), misses.length - within(2), listed);
}

const all = [];
for (const [k, kind] of Object.keys(KINDS).entries()) {
  if (!kind.includes(flags.kind)) continue;
  const misses = [];
  for (let i = 0; i < Number(flags.each); i++) {
    misses.push(await miss(kind, Number(flags.seed) + 1000 * k + i));
  }
  tally(kind, misses, misses.filter(Boolean).join(' '));
  all.push(...misses);
}
tally('All', all, '');
