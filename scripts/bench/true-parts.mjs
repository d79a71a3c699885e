// How near each preset comes to a known truth, beside the defaults.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { NMF } from 'tfjs-nmf';
import { readMatrix } from 'tfjs-nmf/node';
import { selectLines } from '../../dist/esm/matrix/storage.js';
import { figure, median, table } from './common.mjs';
import { meanAngle, mixing, nmi, plantScene, rowsOf } from './truth.cjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: { data: text(''), sets: text(''), seeds: text('0,1,2,3,4'), options: text('') },
});
if (!flags.data) throw new Error('Give --data DIR; see docs/benchmarks.md.');
const seeds = flags.seeds.split(',').map(Number);
const read = (name) => readMatrix(join(flags.data, 'truth', name), { transpose: true });

/** `dropped` is the label, by its place in the alphabet, that each batch goes without. */
async function labelled(name, dropped = []) {
  const {
    matrix,
    rowAnnotations: { label, batch },
  } = await read(`${name}.h5ad`);
  const [labels, batches] = [label, batch].map((all) => [...new Set(all)].sort());
  const kept = [...label.keys()].filter(
    (t) => label[t] !== labels[dropped[batches.indexOf(batch?.[t])]],
  );
  const some = (all) => all && kept.map((t) => all[t]);
  return { X: selectLines(matrix, 0, kept), labels: some(label), batch: some(batch) };
}

async function samson() {
  const [X, parts] = await Promise.all(['samson.npy', 'samson-parts.npy'].map(read));
  return { X: X.matrix, parts: await parts.matrix.array() };
}

const DROPS = [
  [0, 1],
  [1, 2],
  [2, 0],
  [1, 0],
  [2, 1],
  [0, 2],
];
const SCENES = {
  'planted, 30% pure, 20 dB': { rank: 4, shape: 1, pure: 0.3, decibels: 20 },
  'planted, 2% pure': { rank: 5, shape: 1, pure: 0.02 },
  'planted, sparse mixtures': { rank: 6, shape: 0.3 },
  'planted, even mixtures': { rank: 3, shape: 1 },
  'planted, none above 70%': { rank: 3, shape: 1, most: 0.7 },
};
const SETS = [
  ['cell-lines', 'cells', 3, () => labelled('cell-lines')],
  ...DROPS.map((drop) => [`dropped ${drop}`, 'cells', 3, () => labelled('cell-lines', drop)]),
  ['ifnb', 'cells', 13, () => labelled('ifnb')],
  ['pbmc-sorted', 'cells', 6, () => labelled('pbmc-sorted')],
  ['newsgroups', 'topics', 20, () => labelled('newsgroups')],
  ['samson', 'spectra', 3, samson],
  ...Object.entries(SCENES).map(([name, design]) => {
    return [name, 'spectra', design.rank, (seed) => plantScene({ ...design, seed })];
  }),
];

async function scoresOf({ X, labels, batch, parts }, options, isCorrected) {
  const warnings = [];
  const nmf = new NMF({ ...options, onDiagnostic: ({ code }) => warnings.push(code) });
  const [call, began] = [isCorrected ? { batch } : {}, performance.now()];
  await nmf.fit(X, call);
  const seconds = (performance.now() - began) / 1000;
  const shares = labels && rowsOf((await nmf.explain(X, call)).shares);
  const scores = parts
    ? { angle: meanAngle(await nmf.components.array(), parts) }
    : { NMI: nmi(shares, labels), ...(batch && { mixing: mixing(shares, batch) }) };
  nmf.dispose();
  return { scores, seconds, warnings };
}

function summary(runs, score) {
  const all = runs.map(({ scores }) => scores[score]);
  const [middle, least, most] = [median(all), Math.min(...all), Math.max(...all)].map((it) =>
    it.toFixed(3),
  );
  return `${middle} (${least}–${most})`;
}

const row = table('set', 'score', 'defaults', 'preset', 'seconds', 'warnings');
for (const [name, preset, rank, make] of SETS) {
  if (flags.sets && !flags.sets.split(',').some((start) => name.startsWith(start))) continue;
  const [plain, tuned] = [[], []];
  for (const seed of seeds) {
    const data = await make(seed);
    if (!flags.options) plain.push(await scoresOf(data, { rank, seed }, false));
    tuned.push(
      await scoresOf(data, { rank, seed, preset, ...JSON.parse(flags.options || '{}') }, true),
    );
  }
  const warnings = [...new Set(tuned.flatMap((run) => run.warnings))].join(', ');
  for (const score of Object.keys(tuned[0].scores)) {
    const seconds = figure(median(tuned.map((run) => run.seconds)));
    row(
      name,
      score,
      plain.length ? summary(plain, score) : '',
      summary(tuned, score),
      seconds,
      warnings,
    );
  }
}
