// Seconds to each data set's target cost: ours, scikit-learn's, KL-HALS's and an older build's.
import { resolve } from 'node:path';
import { figure, fitOnce, race, readFlags, speedUp, table } from './common.mjs';
import { findPython, withStart } from './rivals.mjs';

const flags = readFlags({
  solvers: 'coupled',
  repeats: '7',
  starts: '0',
  python: '',
  against: '',
  'skip-sklearn': false,
});
const { backend, sets, repeats } = flags;
const python = flags['skip-sklearn'] ? undefined : findPython(flags.python);
const root = flags.against && resolve(flags.against);
const WASM = { TFJS_NMF_INSTRUCTIONS: 'wasm' };
const HIGH_RANK = { name: 'tdt2', rank: 200, iterations: 15 };

const row = table(
  ...['set', 'solver', 'iterations', 'seconds', 'peak MB', 'scikit-learn, s', 'speed-up'],
  ...['KL-HALS, s', 'speed-up', 'WebAssembly, s', 'older build, s', 'speed-up of WebAssembly'],
);
const seconds = (run) => (run ? figure(run.seconds) : '');
const gains = [];

function fromFixedStart({ name, file, rank, iterations, target }, start, rival, { sparse }) {
  const scikit = rival?.('scikit_learn.py', { iterations });
  for (const solver of flags.solvers.split(',')) {
    // MU defines the target, so it runs the stated iterations, as scikit-learn does.
    const options = { rank, solver, maxIterations: iterations };
    const job = { file, backend, start, options, target: solver === 'mu' ? -1 : target };
    const isDefault = solver === 'coupled';
    const { ours, wasm, older, hals } = race(isDefault ? repeats : 1, {
      ours: () => fitOnce(job),
      wasm: isDefault && (() => fitOnce(job, WASM)),
      older: isDefault && root && (() => fitOnce({ ...job, root })),
      hals: isDefault && rival && !sparse && (() => rival('kl_hals.py', { target })),
    });
    const missed = [ours, hals].some((run) => run?.cost > target && solver !== 'mu');
    if (missed) throw new Error(`A run on ${name} did not reach the target.`);
    if (older) gains.push(older.seconds / wasm.seconds);
    row(
      ...[name, `${solver} (${ours.instructions ?? ours.kernels})`, ours.iterations],
      ...[seconds(ours), ours.peakMB.toFixed(0), seconds(scikit), speedUp(scikit, ours)],
      ...[seconds(hals), speedUp(hals, ours), seconds(wasm), seconds(older), speedUp(older, wasm)],
    );
  }
  return scikit;
}

function atHighRank({ file }) {
  const { name, rank, iterations } = HIGH_RANK;
  const job = { file, backend, options: { rank, maxIterations: iterations } };
  const older = fitOnce({ ...job, root });
  const toItsCost = { ...job, options: { rank, maxIterations: 200 }, target: older.cost };
  const [ours, wasm] = [fitOnce(toItsCost), fitOnce(toItsCost, WASM)];
  console.log(
    `${name} at rank ${rank}, to the cost of the older build's ${iterations} iterations: ` +
      `${seconds(older)} s then, and now ${seconds(ours)} s and ${ours.iterations} iterations ` +
      `(${speedUp(older, ours)}), or ${seconds(wasm)} s in WebAssembly (${speedUp(older, wasm)}).`,
  );
}

function fromRandomStarts({ name, file, rank, iterations }, scikit) {
  const runs = Array.from({ length: Number(flags.starts) }, (_, i) => {
    const options = { rank, seed: i + 1, maxIterations: iterations };
    const target = fitOnce({ file, backend, options: { ...options, solver: 'mu' } }).cost;
    const run = fitOnce({ file, backend, options, target });
    if (run.cost > target) return `missed by ${(100 * (run.cost / target - 1)).toFixed(2)}%`;
    return `${seconds(run)} s ${speedUp(scikit, run)}`.trim();
  });
  console.log(`${name} from random starts, each to MU's cost from that start: ${runs.join(', ')}`);
}

const baselines = sets.map((set) => {
  const job = { file: set.file, backend, options: { rank: set.rank } };
  return withStart(python, job, (...given) => fromFixedStart(set, ...given));
});
console.log();
if (root) {
  const mean = gains.reduce((product, gain) => product * gain) ** (1 / gains.length);
  console.log(`WebAssembly against the older build, geometric mean: ${figure(mean)}×`);
  sets.filter(({ name }) => name === HIGH_RANK.name).forEach(atHighRank);
}
if (Number(flags.starts) > 0) sets.forEach((set, i) => fromRandomStarts(set, baselines[i]));
