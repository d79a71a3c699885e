import { methodsOf, momentum, type CodeSettings } from '../../codes/kernels.js';
import { entriesOf, perEntry } from '../entry-shaders.js';
import { halfStepOf } from '../half-step.js';
import { ROWS, rowStart, SIDE_ROW } from '../summary.js';
import { FROM_SHARES, type Shares } from './shares.js';

/** Nesterov's momentum on the logarithms, then a softmax. A thread takes a whole line. */
const LOOK_AHEAD = perEntry(
  {
    name: 'look ahead',
    reads: [],
    writes: ['own', 'before'],
    sizes: ['width'],
    reals: ['momentum'],
  },
  /* wgsl */ `
  let first = line * p.width;
  var most = -1.0 / TINY;
  for (var k = first; k < first + p.width; k++) {
    let now = log(max(own[k], TINY));
    own[k] = now + (now - before[k]) * p.momentum;
    before[k] = now;
    most = max(most, own[k]);
  }
  var total = 0.0;
  for (var k = first; k < first + p.width; k++) { total += exp(own[k] - most); }
  for (var k = first; k < first + p.width; k++) { own[k] = exp(own[k] - most) / total; }`,
);

/** `findCodes` of ../../codes/graph.ts. */
export function findCodes(shares: Shares, settings: CodeSettings, result: GPUBuffer): void {
  const { gpu, rank, data, scratch } = shares;
  const { own, lines } = data;
  const { solver, iterations } = settings;
  gpu.write(own, new Float32Array(lines * rank).fill(1 / rank));
  // Every component is free, and sums of 1 weight C by the dictionary alone.
  for (const row of [ROWS.SUMS, ROWS.FREE]) {
    gpu.write(scratch.summary, new Float32Array(rank).fill(1), rowStart(row + SIDE_ROW.H, rank));
  }
  const { improve, correlation } = halfStepOf(gpu, rank, scratch, data, settings.byResiduals);
  function take({ dispatches, result }: ReturnType<typeof improve>): void {
    gpu.run(dispatches);
    gpu.copy(result, 0, own, 0, lines * rank);
  }

  const mu = improve({ ...settings, solver: 'mu' });
  take(mu);
  if (solver === 'mu') {
    const args = { own, before: scratch.curvature, width: rank, ...entriesOf(lines, 1) };
    for (let done = 1; done < iterations; done++) {
      gpu.run([gpu.bind(LOOK_AHEAD, { ...args, momentum: done > 1 ? momentum(done) : 0 })]);
      take(mu);
    }
  } else {
    if (solver === 'coupled') gpu.run(correlation());
    const newton = methodsOf(settings).map((method) => improve(method));
    for (let done = 0; done < iterations; done++) newton.forEach(take);
  }
  shares.convert(FROM_SHARES, own, result);
}
