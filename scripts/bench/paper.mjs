// The experiments of Van hamme (2013): MU against DNA, by iteration and by time.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEngine } from '../../dist/esm/engines/choose.js';
import { resolveOptions } from '../../dist/esm/fit/options.js';
import { prepareProblem } from '../../dist/esm/fit/problem.js';
import { stepParams } from '../../dist/esm/fit/step-params.js';
import { loadStart, planStart } from '../../dist/esm/fit/start.js';
import { useBackend } from '../../dist/esm/node/backends/choose.js';
import { readHostMatrix } from '../../dist/esm/node/read-host-matrix.js';
import { figure, fitOnce, median, readFlags, table } from './common.mjs';
import { plotCurves } from './paper-plot.mjs';

const { backend, sets, out } = readFlags({ sets: 'orl,pie,tdt2,newsgroups', out: 'out' });
mkdirSync(out, { recursive: true });
await useBackend(backend);

/** Milliseconds per iteration, from the engine, as `factorize` always finds the cost. */
async function timeIterations(matrix, rank) {
  const settings = resolveOptions({ rank });
  const problem = await prepareProblem(matrix, settings);
  const start = await planStart(problem, settings);
  const engine = await openEngine(problem, settings, console.warn);
  const time = async (solver, withCost) => {
    const params = stepParams({ ...settings, solver }, problem, start.units);
    await loadStart(engine, start, params, problem);
    const times = [];
    while (times.length < 11) {
      const began = performance.now();
      await engine.step('H', params);
      await engine.step('W', params);
      if (withCost) await engine.evaluate(params);
      times.push(performance.now() - began);
    }
    return median(times);
  };
  const times = [await time('mu', false), await time('mu', true), await time('dna', true)];
  engine.dispose();
  return times;
}

const row = table(
  'set',
  'rank',
  'MU, ms',
  'MU with cost, ms',
  'DNA, ms',
  'DNA/MU with cost',
  "DNA's iterations to MU's last cost",
  'speed-up to it',
);
const groups = { orl: [], pie: [], text: [] };
for (const { name, file, rank: usualRank, iterations } of sets) {
  const { matrix } = await readHostMatrix(file);
  for (const rank of name in groups ? [10, 20, 40, 80] : [usualRank]) {
    const run = (solver, maxIterations, target) =>
      fitOnce({ file, backend, target, options: { rank, solver, maxIterations } });
    const mu = run('mu', iterations);
    const dna = run('dna', iterations, mu.cost);
    const [bare, withCost, newton] = await timeIterations(matrix, rank);
    const times = [bare, withCost, newton, newton / withCost].map(figure);
    const miss = `not in ${iterations} (${(100 * (dna.cost / mu.cost - 1)).toFixed(2)}% above)`;
    const race = [dna.iterations, `${figure(mu.seconds / dna.seconds)}×`];
    row(name, rank, ...times, ...(dna.cost <= mu.cost ? race : [miss, '–']));
    (groups[name] ?? groups.text).push({ title: `${name}, rank ${rank}`, MU: mu, DNA: dna });
  }
}
for (const [name, panels] of Object.entries(groups)) {
  if (panels.length > 0) writeFileSync(join(out, `paper-${name}.svg`), plotCurves(panels));
}
