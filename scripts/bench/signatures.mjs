// How well `prune` finds the signatures that were planted in simulated tumours.
import { parseArgs } from 'node:util';
import { NMF } from 'tfjs-nmf';
import { readMatrix } from 'tfjs-nmf/node';
import { createRandom } from '../../dist/esm/util/random.js';
import { table } from './common.mjs';
import { plantMixtures, precisionAndRecall } from './planted.cjs';

const { values, positionals } = parseArgs({
  options: { samples: { type: 'string', default: '300' } },
  allowPositionals: true,
});
if (positionals.length !== 1) throw new Error("Give the path of COSMIC's table of SBS signatures.");
const { matrix, rowNames } = await readMatrix(positionals[0], { transpose: true });
const components = await matrix.array();
const named = (...names) => names.map((name) => rowNames.indexOf(name));

const CASES = [
  ['any shares', { total: 5000 }],
  ['shares of 5% or more', { total: 5000, leastShare: 0.05 }],
  ['with SBS1 and SBS5', { total: 5000, leastShare: 0.05, always: named('SBS1', 'SBS5') }],
  [
    'with SBS3, SBS5 and SBS40a',
    { total: 5000, leastShare: 0.05, always: named('SBS3', 'SBS5', 'SBS40a') },
  ],
  ['shares of 5% or more', { total: 500, leastShare: 0.05 }],
];

const nmf = new NMF({ rank: components.length, init: { components }, prune: true, threads: 1 });
const row = table('mixtures', 'mutations', 'precision', 'recall');
for (const [name, design] of CASES) {
  const count = Number(values.samples);
  const { X, truth } = plantMixtures(components, { count, ...design }, createRandom(7));
  const { precision, recall } = precisionAndRecall(await (await nmf.transform(X)).array(), truth);
  row(name, design.total, precision.toFixed(3), recall.toFixed(3));
}
