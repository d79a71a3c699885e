// One timed fit: a job of job.mjs with { options, start?, target?, converge? } in, a line of JSON out.
import { readFileSync } from 'node:fs';
import { openJob } from './job.mjs';

const { factorize, V, options, start, converge, target = -1 } = await openJob();
if (start) {
  const read = (name, shape) => ({
    shape,
    values: new Float32Array(new Uint8Array(readFileSync(`${start}/${name}`)).buffer),
  });
  const [rows, columns] = V.shape;
  options.init = { W: read('W', [rows, options.rank]), H: read('H', [options.rank, columns]) };
}

const reached = new AbortController();
const times = [0];
const began = performance.now();
const elapsed = () => (performance.now() - began) / 1000;
const result = await factorize(V, {
  tolerance: converge ? undefined : 0,
  ...options,
  signal: reached.signal,
  onIteration({ cost }) {
    times.push(elapsed());
    if (cost <= target) reached.abort();
  },
});
const seconds = elapsed();
const { cost, history, iterations, kernels, threads, instructions } = result;
const peakMB = (process.resourceUsage().maxRSS * 1024) / 1e6;
const entries = V.values.length;
console.log(
  JSON.stringify({
    seconds,
    times,
    peakMB,
    entries,
    cost,
    history,
    iterations,
    kernels,
    threads,
    instructions,
  }),
);
