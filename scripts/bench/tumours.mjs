// How near the preset 'signatures' comes to the truth of simulated tumours.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { NMF } from 'tfjs-nmf';
import { readMatrix } from 'tfjs-nmf/node';
import { median, table } from './common.mjs';
import { attribution, countFound, coverage, plantTumours } from './truth.cjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags } = parseArgs({
  options: {
    data: text(''),
    tasks: text('discovery,attribution,intervals'),
    sets: text('substitutions,indels,pancreas,bladder-skin'),
    // A consensus takes ten seeds in a row.
    seeds: text('0,10,20,30,40'),
    options: text('{}'),
  },
});
if (!flags.data) throw new Error('Give --data DIR; see docs/benchmarks.md.');
const [sets, seeds] = [flags.sets.split(','), flags.seeds.split(',').map(Number)];
const OPTIONS = { preset: 'signatures', onWarning() {}, ...JSON.parse(flags.options) };

/** A file's columns, as rows, and its names. */
async function read(set, name) {
  const path = join(flags.data, 'truth', set, `${name}.tsv.gz`);
  const { matrix, rowNames, columnNames } = await readMatrix(path, { transpose: true });
  return { rows: await matrix.array(), names: rowNames, entries: columnNames };
}

async function timed(work) {
  const began = performance.now();
  return [await work(), (performance.now() - began) / 1000];
}

const spread = (values, digits) =>
  `${median(values).toFixed(digits)} (${[Math.min, Math.max].map((end) => end(...values).toFixed(digits)).join('–')})`;

const TASKS = {
  async discovery() {
    const row = table('set', 'true', 'found', 'false', 'precision', 'seconds');
    for (const set of sets) {
      const [counts, known, exposures] = await Promise.all(
        ['counts', 'signatures', 'exposures'].map((it) => read(set, it)),
      );
      const parts = exposures.entries.map((name) => known.rows[known.names.indexOf(name)]);
      const runs = [];
      for (const seed of seeds) {
        const [nmf, seconds] = await timed(() => new NMF({ ...OPTIONS, seed }).fit(counts.rows));
        const found = countFound(await nmf.components.array(), parts);
        runs.push([found, nmf.rank - found, found / nmf.rank, seconds]);
        nmf.dispose();
      }
      row(
        set,
        parts.length,
        ...[0, 0, 2, 0].map((digits, k) =>
          spread(
            runs.map((run) => run[k]),
            digits,
          ),
        ),
      );
    }
  },

  /** Each cancer type is a cohort, with the signatures that are allowed for it. */
  async attribution() {
    const row = table('set', 'attribution', 'seconds');
    for (const set of sets.filter((it) => ['substitutions', 'indels'].includes(it))) {
      const files = ['counts', 'signatures', 'exposures', 'allowed'];
      const [counts, known, exposures, allowed] = await Promise.all(
        files.map((it) => read(set, it)),
      );
      const types = counts.names.map((name) => name.split('::')[0]);
      const scores = [];
      const [, seconds] = await timed(async () => {
        for (const type of new Set(types)) {
          const cohort = [...types.keys()].filter((t) => types[t] === type);
          const use = allowed.entries.filter((_, r) => allowed.rows[cohort[0]][r]);
          const init = { components: known.rows, componentNames: known.names, use };
          const codes = await new NMF({ ...OPTIONS, init, fixed: true }).transform(
            cohort.map((t) => counts.rows[t]),
          );
          (await codes.array()).forEach((code, k) => {
            const all = (amounts, names) =>
              known.names.map((name) => amounts[names.indexOf(name)] ?? 0);
            scores.push(
              attribution(all(code, use), all(exposures.rows[cohort[k]], exposures.entries)),
            );
          });
        }
      });
      row(set, (scores.reduce((a, b) => a + b) / scores.length).toFixed(3), seconds.toFixed(1));
    }
  },

  async intervals() {
    const known = await read('pancreas', 'signatures');
    const row = table(
      'mutations',
      'dispersion',
      'present',
      'options',
      'covered, if present',
      'covered',
      'seconds',
    );
    for (const [mutations, dispersion, present] of [
      [300, 0, 1],
      [5000, 0, 1],
      [5000, 0.1, 1],
      [300, 0.1, 0.3],
      [5000, 0, 0.3],
      [5000, 0.1, 0.3],
    ]) {
      const { X, shares } = plantTumours({
        seed: 1,
        count: 300,
        parts: known.rows,
        mutations,
        dispersion,
        present,
      });
      for (const [name, options] of Object.entries({ defaults: {}, preset: OPTIONS })) {
        const nmf = new NMF({
          ...options,
          rank: known.rows.length,
          init: { components: known.rows },
        });
        const [{ intervals }, seconds] = await timed(() => nmf.explain(X, { intervals: true }));
        row(
          mutations,
          dispersion,
          present,
          name,
          ...coverage(intervals, shares).map((it) => it.toFixed(3)),
          seconds.toFixed(1),
        );
      }
    }
  },
};

for (const task of flags.tasks.split(',')) await TASKS[task]();
