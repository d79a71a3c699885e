import { isPlainKl, termsOf } from '../../../objective/objective.js';
import type { Method } from '../../../solvers/half-step.js';
import { methodsOf, momentum, type CodeSettings } from '../../codes/kernels.js';
import { entriesOf, perEntry } from '../entry-shaders.js';
import { halfStepOf } from '../half-step.js';
import { THREADS } from '../shader.js';
import { STREAMED } from '../work.js';
import { FROM_SHARES, type Shares } from './shares.js';

/** Nesterov's momentum on the logarithms, then a softmax. A thread takes a whole line. */
const LOOK_AHEAD = perEntry(
  {
    name: 'look ahead',
    reads: [],
    writes: ['own', 'before'],
    sizes: ['width', 'keepsSize'],
    reals: ['momentum'],
  },
  /* wgsl */ `
  let first = line * p.width;
  var most = -1.0 / TINY;
  var size = 0.0;
  for (var k = first; k < first + p.width; k++) {
    size += own[k];
    let now = log(max(own[k], TINY));
    own[k] = now + (now - before[k]) * p.momentum;
    before[k] = now;
    most = max(most, own[k]);
  }
  var total = 0.0;
  for (var k = first; k < first + p.width; k++) { total += exp(own[k] - most); }
  for (var k = first; k < first + p.width; k++) {
    own[k] = exp(own[k] - most) / total * select(1.0, size, p.keepsSize > 0u);
  }`,
);

/** `findCodes` of ../../codes/graph.ts. */
export function findCodes(shares: Shares, settings: CodeSettings, result: GPUBuffer): void {
  const { gpu, rank, data, scratch } = shares;
  const { own, lines } = data;
  const { solver, iterations, objective, byResiduals } = settings;
  gpu.write(own, new Float32Array(lines * rank).fill(1 / rank));
  const { improve, prepare, correlation } = halfStepOf(gpu, rank, scratch, data, byResiduals);
  // Under KL, s is the same at every step, but for the quadratic term.
  const [once, each] = data.loss.usesKlKernels ? [prepare(), []] : [[], prepare()];
  const stepOf = (method: Method) => improve(method, termsOf(objective, 'H').quadratic > 0);
  function take({ dispatches, result }: ReturnType<typeof improve>): void {
    gpu.run([...each, ...dispatches]);
    gpu.copy(result, 0, own, 0, lines * rank);
  }

  gpu.run([...(solver === 'coupled' || data.halfSquares ? correlation() : []), ...once]);
  const mu = stepOf({ ...settings, solver: 'mu' });
  take(mu);
  if (solver === 'mu') {
    // Under plain KL, MU's result does not depend on the size of the codes that it starts from.
    const sizes = { width: rank, keepsSize: +!isPlainKl(objective), ...entriesOf(lines, 1) };
    const args = { own, before: gpu.buffer(lines * rank), ...sizes };
    for (let done = 1; done < iterations; done++) {
      const ahead = { ...args, momentum: done > 1 ? momentum(done) : 0 };
      gpu.run([gpu.bind(LOOK_AHEAD, ahead, 3 * STREAMED * THREADS * rank)]);
      take(mu);
    }
  } else {
    const newton = methodsOf(settings).map(stepOf);
    for (let done = 0; done < iterations; done++) newton.forEach(take);
  }
  shares.convert(FROM_SHARES, own, result);
}
