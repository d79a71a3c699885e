// The layer's training step beside a dense layer's. --memory skips the times; --quick is a trial.
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { figure, here, median, table } from './common.mjs';

const options = { memory: { type: 'boolean' }, quick: { type: 'boolean' } };
const { memory, quick } = parseArgs({ options }).values;
const BACKENDS = ['cpu', 'wasm'];
const SIZES = [
  { shape: [128, 784], rank: 48 },
  { shape: [32, 7, 7, 256], rank: 16 },
];
const LARGE = { shape: [64, 14, 14, 512], rank: 32 };

/** In a new process, so that its peak memory is its own. */
function measure({ shape, ...job }) {
  const sized = { ...job, shape: quick ? shape.with(0, 1) : shape };
  const args = [here('layer-once.mjs'), JSON.stringify(sized)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

const name = ({ shape, rank }) => `${shape.join('×')}, rank ${rank}`;
const time = ({ times }) => median(times) ?? NaN;
const megabytes = ({ bytes }) => bytes / 1e6;
const compare = (of, ours, dense) =>
  Number.isNaN(of(ours))
    ? ''
    : `${figure(of(ours))} / ${figure(of(dense))} = ${(of(ours) / of(dense)).toFixed(2)}×`;

console.log(`${cpus()[0].model}, Node ${process.version}`);
let row = table('batch', 'backend', 'gradients', 'ms, NMF / dense', 'MB, NMF / dense');
for (const size of SIZES) {
  for (const backend of BACKENDS) {
    for (const toInput of [false, true]) {
      const job = { ...size, backend, toInput, repeats: memory ? 0 : quick ? 2 : 30 };
      const both = ['nmf', 'dense'].map((kind) => measure({ ...job, kind }));
      const gradients = toInput ? 'weights, input' : 'weights';
      row(name(size), backend, gradients, compare(time, ...both), compare(megabytes, ...both));
    }
  }
}

row = table('batch', 'backend', 'ms', 'MB counted', 'MB, peak of the process');
for (const backend of BACKENDS) {
  const result = measure({
    ...LARGE,
    backend,
    kind: 'nmf',
    toInput: true,
    repeats: memory ? 0 : 3,
  });
  const counts = [megabytes(result), result.peak / 1e6].map(figure);
  row(name(LARGE), backend, memory ? '' : figure(time(result)), ...counts);
}
