import * as tf from '@tensorflow/tfjs-core';
import { PANEL } from '../../../matrix/packed.js';
import { isPlainKl } from '../../../objective/objective.js';
import { TINY } from '../../../solvers/constants.js';
import {
  methodsOf,
  momentum,
  type CodeKernels,
  type CodeSettings,
  type Given,
} from '../../codes/kernels.js';
import { Panel } from './panel.js';
import { valuesOf } from './values.js';

/** The layer's kernels in WebAssembly, on the calling thread. They mirror ../../codes/graph.ts. */
export const CPU_KERNELS: CodeKernels = {
  codes(inputs, settings) {
    const { panel, samples, count } = open(inputs, settings);
    const { space, rank, width, codes, perSize } = panel;
    const totals = panel.extra('totals');
    const result = new Float32Array(count * rank);
    if (settings.solver === 'coupled' || space.layout.gram) panel.correlate();
    for (const [first, lines] of panel.load(samples)) {
      iterate(panel, lines, settings);
      for (let line = 0, k = first * rank; line < lines; line++) {
        for (let r = 0; r < rank; r++)
          result[k++] = codes[line * width + r] * totals[line] * perSize[r];
      }
    }
    return tf.tensor2d(result, [count, rank]);
  },

  adjoint(inputs, settings) {
    const { panel, samples, codes, upstream, count } = open(inputs, settings);
    const { rank, width, perSize } = panel;
    const rows = panel.extra('adjoint');
    const result = new Float32Array(count * rank);
    // The solve squares its right side, which may be of any size.
    const largest = new Float64Array(PANEL);
    for (const [first, lines] of panel.load(samples)) {
      writeCodes(panel, codes, first, lines);
      rows.fill(0);
      for (let line = 0, k = first * rank; line < lines; line++, k += rank) {
        let most = TINY;
        for (let r = 0; r < rank; r++)
          most = Math.max(most, Math.abs(upstream[k + r] * perSize[r]));
        for (let r = 0; r < rank; r++)
          rows[line * width + r] = (upstream[k + r] * perSize[r]) / most;
        largest[line] = most;
      }
      panel.call('solveAdjoint');
      for (let line = 0, k = first * rank; line < lines; line++) {
        for (let r = 0; r < rank; r++) result[k++] = rows[line * width + r] * largest[line];
      }
    }
    return tf.tensor2d(result, [count, rank]);
  },

  toSamples(inputs, settings) {
    const { panel, samples, codes, adjoint, count } = open(inputs, settings);
    const { features } = panel;
    const stage = panel.extra('stage');
    const result = new Float32Array(count * features);
    for (const [first, lines] of panel.load(samples)) {
      writeCodes(panel, codes, first, lines);
      writeAdjoint(panel, adjoint, first, lines);
      panel.call('findSampleGradient');
      for (let line = 0, at = 0; line < lines; line++, at += stage.length / PANEL) {
        result.set(stage.subarray(at, at + features), (first + line) * features);
      }
    }
    return tf.tensor2d(result, [count, features]);
  },

  toDictionary(inputs, settings) {
    const { panel, samples, codes, adjoint } = open(inputs, settings);
    const { features, rank, width, perSize } = panel;
    for (const [first, lines] of panel.load(samples)) {
      writeCodes(panel, codes, first, lines);
      writeAdjoint(panel, adjoint, first, lines, panel.extra('totals'));
      panel.call('addDictionaryGradient');
    }
    const sums = panel.extra('gradient');
    const result = new Float32Array(features * rank);
    for (let n = 0, k = 0; n < features; n++) {
      const at = (n - (n % PANEL)) * width + (n % PANEL);
      for (let r = 0; r < rank; r++) result[k++] = sums[at + r * PANEL] * perSize[r];
    }
    return tf.tensor2d(result, [features, rank]);
  },
};

function iterate(panel: Panel, lines: number, settings: CodeSettings): void {
  const { solver, iterations, objective } = settings;
  const { space, codes, rank, width } = panel;
  const step = (action = solver) => panel.run(space.process('W', action));
  for (let at = 0; at < codes.length; at += width) codes.fill(1 / rank, at, at + rank);
  step('mu');
  if (solver !== 'mu') {
    const params = methodsOf(settings).map((method) => panel.paramsOf(method));
    for (let done = 0; done < iterations * params.length; done++) {
      space.constrain(params[done % params.length]);
      step();
    }
    return;
  }
  const logs = new Float64Array(codes.length);
  const ahead = new Float64Array(rank);
  for (let done = 1; done < iterations; done++) {
    const carried = done > 1 ? momentum(done) : 0;
    for (let at = 0; at < lines * width; at += width) {
      let [most, before, after] = [-Infinity, 0, 0];
      for (let r = 0; r < rank; r++) {
        before += codes[at + r];
        const now = Math.log(Math.max(codes[at + r], TINY));
        ahead[r] = now + carried * (now - logs[at + r]);
        logs[at + r] = now;
        most = Math.max(most, ahead[r]);
      }
      for (let r = 0; r < rank; r++) after += ahead[r] = Math.exp(ahead[r] - most);
      // Under plain KL, MU's result does not depend on the size of the codes that it starts from.
      const size = isPlainKl(objective) ? 1 : before / after;
      for (let r = 0; r < rank; r++) codes[at + r] = ahead[r] * size;
    }
    step();
  }
}

/** From the samples' codes to those of the shares. */
function writeCodes(panel: Panel, given: Float32Array, first: number, lines: number): void {
  const { rank, width, codes, sizes } = panel;
  const totals = panel.extra('totals');
  for (let line = 0, k = first * rank; line < lines; line++) {
    const perTotal = totals[line] <= TINY ? 0 : 1 / totals[line];
    for (let r = 0; r < rank; r++) codes[line * width + r] = given[k++] * sizes[r] * perTotal;
  }
}

function writeAdjoint(
  panel: Panel,
  given: Float32Array,
  first: number,
  lines: number,
  scales?: Float32Array,
): void {
  const { rank, width } = panel;
  const rows = panel.extra('adjoint');
  for (let line = 0, k = first * rank; line < lines; line++) {
    for (let r = 0; r < rank; r++) rows[line * width + r] = given[k++] * (scales?.[line] ?? 1);
  }
}

function open<Inputs extends Given>(inputs: Inputs, settings: CodeSettings) {
  const values = valuesOf(inputs);
  const [features, rank] = inputs.dictionary.shape;
  const panel = new Panel(values.dictionary, features, rank, settings);
  return { ...values, panel, count: inputs.samples.shape[0] };
}
