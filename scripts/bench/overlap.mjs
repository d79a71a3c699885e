// How far default codes are from an exact solver's on planted spectra, and how well races end.
// Usage: node scripts/bench/overlap.mjs [--build DIR] [--seed 5000] [--data DIR]
// DIR is the root of another built copy of the package. With --data, it also races on DIR/truth.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { figure, here, table } from './common.mjs';
import { exactCode, plantSpectra } from './spectra.cjs';

// The solver's limits were chosen on seeds under 1000.
const defaults = { build: here('../..'), seed: '5000', data: '' };
const options = Object.fromEntries(
  Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]),
);
const flags = parseArgs({ options }).values;
const load = createRequire(resolve(flags.build, 'package.json'));
const tf = load('@tensorflow/tfjs');
tf.enableProdMode();
const { factorize, NMF, nmfCodes } = load('tfjs-nmf');

let hasWarned;
console.warn = () => (hasWarned = true);
const WAYS = {
  async transform({ components, X }, loss) {
    const nmf = new NMF({ rank: components.length, loss, init: { components }, fixed: true });
    return (await nmf.transform(X)).array();
  },
  layer: ({ W, X }, loss) => nmfCodes(tf.tensor(X), tf.tensor(W), { loss }).array(),
};

const SHAPES = [3, 5, 8, 12].flatMap((rank) =>
  [0.4, 0.7, 1, 1.5].flatMap((width) =>
    [0, 0.01, 0.2].flatMap((noise) => [1, 2].map((loss) => ({ rank, width, noise, loss }))),
  ),
);
let seed = Number(flags.seed);
let row = table(
  'baseline',
  'by',
  'right',
  'right, but warned',
  'wrong, and warned',
  'wrong, in silence',
);
for (const baseline of [0, 1, 10, 50]) {
  const counts = { transform: [0, 0, 0, 0], layer: [0, 0, 0, 0] };
  for (const shape of SHAPES) {
    const problem = plantSpectra({ ...shape, baseline, seed: seed++ });
    const exact = problem.X.map((v) => exactCode(problem.W, v, shape.loss));
    for (const [name, find] of Object.entries(WAYS)) {
      hasWarned = false;
      const codes = await find(problem, shape.loss);
      const isRight = exact.every((code, t) =>
        code.every((h, r) => Math.abs(codes[t][r] - h) < 0.01),
      );
      counts[name][isRight ? +hasWarned : 3 - hasWarned]++;
    }
  }
  for (const name in counts) row(baseline, name, ...counts[name]);
}

const RANKS = {
  'bladder-skin/counts.tsv.gz': 11,
  'pancreas/counts.tsv.gz': 11,
  'pbmc-sorted.h5ad': 6,
};
if (flags.data)
  row = table('set', 'restarts', 'starts', 'over 1% above the best', 'worst', 'seconds a fit');
for (const [file, rank] of flags.data ? Object.entries(RANKS) : []) {
  const { matrix } = await load('tfjs-nmf/node').readMatrix(join(flags.data, 'truth', file));
  const runs = [];
  for (const restarts of [1, 'auto']) {
    const [costs, began] = [[], performance.now()];
    let starts;
    // No two races share a start.
    for (let k = 0; k < 20; k++) {
      const { cost, restartCosts, dispose } = await factorize(matrix, {
        rank,
        restarts,
        seed: 16 * k,
      });
      [costs[k], starts] = [cost, restartCosts.length];
      dispose();
    }
    runs.push({ restarts, starts, costs, seconds: (performance.now() - began) / 20_000 });
  }
  const best = Math.min(...runs.flatMap(({ costs }) => costs));
  for (const { restarts, starts, costs, seconds } of runs) {
    const [bad, worst] = [costs.filter((it) => it > 1.01 * best), Math.max(...costs) / best - 1];
    row(
      file.split(/[./]/)[0],
      restarts,
      starts,
      `${bad.length} of 20`,
      `${(100 * worst).toFixed(2)}%`,
      figure(seconds),
    );
  }
}
