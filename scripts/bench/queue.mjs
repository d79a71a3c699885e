// Times an iteration of one fit on one and on two one-thread workers, on generated counts, and
// counts the bytes that pass through Redis. It starts its own redis-server, on loopback.
//   node scripts/bench/queue.mjs [--samples 40000] [--iterations 7]
import { Redis } from 'ioredis';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { parseArgs } from 'node:util';
import { median } from './common.mjs';

const require = createRequire(import.meta.url);
const { withQueue } = require('../../dist/cjs/node/index.js');
const { factorize, SparseMatrix } = require('../../dist/cjs/index.js');
const { storeMatrix } = require('../../dist/cjs/node/disk/store-matrix.js');
const { createRandom } = require('../../dist/cjs/util/random.js');
const CLI = require.resolve('../../dist/cjs/apps/cli/main.js');

const DEFAULTS = { samples: 40_000, features: 20_000, 'per-sample': 2000, rank: 20, iterations: 7 };
const { values: flags } = parseArgs({
  options: Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: 'string' }])),
});
const [samples, features, perSample, rank, iterations] = Object.entries(DEFAULTS).map(
  ([name, value]) => Number(flags[name] ?? value),
);
/** Iterations in which the workers are still fetching blocks. */
const WARM_UP = 6;

/** Each sample counts one feature from every run of them, and more in its own group's. */
function generate() {
  const random = createRandom(0);
  const run = Math.floor(features / perSample);
  const pointers = Int32Array.from({ length: samples + 1 }, (_, t) => t * perSample);
  const indices = new Int32Array(samples * perSample);
  const values = new Float32Array(indices.length);
  for (let t = 0, k = 0; t < samples; t++) {
    for (let j = 0; j < perSample; j++, k++) {
      const draw = random() * run;
      indices[k] = j * run + Math.floor(draw);
      values[k] = 1 + Math.floor((draw % 1) * ((indices[k] + t) % rank ? 3 : 30));
    }
  }
  return new SparseMatrix([features, samples], pointers, indices, values);
}

const children = [];
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

function start(command, args, ready) {
  const child = spawn(command, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    let text = '';
    const hear = (more) => ready.test((text += more)) && resolve();
    child.stdout.on('data', hear);
    child.stderr.on('data', hear);
    child.on('error', reject).on('exit', () => reject(new Error(text)));
  });
}

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await new Promise((resolve) => probe.close(resolve));
const queue = `redis://127.0.0.1:${port}`;
await start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], /Ready to/);
const redis = new Redis(queue);

async function traffic() {
  const stats = await redis.info('stats');
  return ['input', 'output'].map((way) => +stats.match(`total_net_${way}_bytes:(\\d+)`)[1]);
}

async function measure(title, V) {
  const marks = [];
  const onIteration = async () => marks.push([performance.now(), ...(await traffic())]);
  const options = { rank, maxIterations: WARM_UP + iterations, tolerance: 0, threads: 1 };
  const { cost, dispose } = await factorize(V, { ...options, onIteration, onWarning() {} });
  dispose();
  const steps = marks
    .slice(WARM_UP)
    .map((mark, i) => mark.map((x, k) => x - marks[WARM_UP + i - 1][k]));
  const [ms, into, out] = [0, 1, 2].map((k) => steps.map((step) => step[k]));
  const megabytes = (list) => (Math.min(...list) / 1e6).toFixed(2);
  console.log(
    `${title}: ${median(ms).toFixed(0)} ms an iteration (median), at least ${megabytes(into)} MB ` +
      `into Redis and ${megabytes(out)} MB out, cost ${cost}`,
  );
  return { ms: median(ms), cost };
}

const matrix = await storeMatrix(generate());
const bytes = matrix.blocks.flat().reduce((total, block) => total + block.bytes, 0);
console.log(
  `${features}×${samples}, ${matrix.nnz} non-zeros, rank ${rank}, ` +
    `${matrix.blocks.map((list) => list.length).join(' + ')} blocks of ${bytes} bytes in all`,
);
const runs = [await measure('No queue', matrix)];
for (const title of ['One worker', 'Two workers']) {
  await start(process.execPath, [CLI, 'worker', '--workers', '1', '--queue', queue], /Waiting/);
  runs.push(await withQueue(matrix, { queue }, (V) => measure(title, V)));
}
await matrix.close();
if (runs.some(({ cost }) => cost !== runs[0].cost)) throw new Error('The costs differ.');
console.log(`Two workers are ${(runs[1].ms / runs[2].ms).toFixed(2)}× as fast as one.`);
process.exit();
