import type * as tf from '@tensorflow/tfjs-core';
import { diagnose, warnOnConsole } from '../../../util/warn.js';
import type { CodeKernels, CodeSettings, Given, Solved } from '../../codes/kernels.js';
import { capacityOf, flush, type WebGpuBackend } from '../backend.js';
import { entriesOf, perEntry } from '../entry-shaders.js';
import { Gpu } from '../gpu.js';
import { inScopes } from '../guard.js';
import { findAdjoint, toDictionary, toSamples } from './backward.js';
import { findCodes } from './forward.js';
import { TO_SHARES, toShares, type Shares } from './shares.js';

/** A line's components have to fit in workgroup memory. */
const MAX_RANK = 2048;

const SPOIL = perEntry(
  { name: 'spoil', reads: [], writes: ['result'], indices: ['result'], sizes: [] },
  'result[at] = 0x7fc00000u;',
);

const failed = new WeakSet<GPUDevice>();

/** The layer's op as WGSL kernels, with the graph for what they cannot take. */
export function webGpuCodeKernels(backend: WebGpuBackend, graph: CodeKernels): CodeKernels {
  /** `shapeOf` gives the shape of the result, and `fill` computes it. */
  const fuse =
    <Inputs extends Given>(
      fallback: (inputs: Inputs, settings: CodeSettings) => tf.Tensor2D,
      shapeOf: (inputs: Inputs) => number[],
      fill: (shares: Shares, result: GPUBuffer, inputs: Inputs, settings: CodeSettings) => void,
    ) =>
    (inputs: Inputs, settings: CodeSettings) =>
      takes(backend.device, inputs)
        ? compute(backend, shapeOf(inputs), (gpu, result) =>
            fill(toShares(gpu, inputs, settings.objective), result, inputs, settings),
          )
        : fallback(inputs, settings);

  /** A step of the gradient, which reads the codes and one more tensor, and is shaped as `like`. */
  const backward = <Name extends string>(
    fallback: (inputs: Solved & Record<Name, tf.Tensor2D>, settings: CodeSettings) => tf.Tensor2D,
    name: Name,
    like: keyof Solved,
    fill: typeof findAdjoint,
  ) =>
    fuse(
      fallback,
      (inputs) => inputs[like].shape,
      (shares, result, inputs) => {
        const { gpu, data } = shares;
        shares.convert(TO_SHARES, gpu.bufferOf(inputs.codes), data.own);
        fill(shares, gpu.bufferOf(inputs[name]), result);
      },
    );

  return {
    codes: fuse(
      graph.codes,
      ({ samples, dictionary }) => [samples.shape[0], dictionary.shape[1]],
      (shares, result, _, settings) => findCodes(shares, settings, result),
    ),
    adjoint: backward(graph.adjoint, 'upstream', 'codes', findAdjoint),
    toSamples: backward(graph.toSamples, 'adjoint', 'samples', toSamples),
    toDictionary: backward(graph.toDictionary, 'adjoint', 'dictionary', toDictionary),
  };
}

function takes(device: GPUDevice, { samples, dictionary }: Given): boolean {
  const rank = dictionary.shape[1];
  // Both are the gradient's: its terms for the dictionary, and the state of its solve.
  const largest = Math.max(2 * samples.size, 4 * Math.max(...samples.shape) * rank);
  return (
    !failed.has(device) && samples.size > 0 && rank <= MAX_RANK && largest <= capacityOf(device)
  );
}

/**
 * A device reports a failure only later, and skips the work. The result is therefore NaN until
 * `fill` has run, so that it cannot pass for an answer.
 */
function compute(
  backend: WebGpuBackend,
  shape: number[],
  fill: (gpu: Gpu, result: GPUBuffer) => void,
) {
  const gpu = new Gpu(backend);
  function work(): tf.Tensor2D {
    const tensor = gpu.tensor<tf.Tensor2D>(...shape);
    const result = gpu.bufferOf(tensor);
    gpu.run([gpu.bind(SPOIL, { result, ...entriesOf(tensor.size, 1) })]);
    gpu.submit();
    fill(gpu, result);
    return tensor;
  }
  // The model's own ops must not fail with these, nor be blamed on them.
  flush(backend);
  try {
    return inScopes(backend, work, async (outcome) => giveUp(backend.device, await outcome));
  } finally {
    gpu.dispose();
  }
}

function giveUp(device: GPUDevice, error?: GPUError | null): void {
  if (!error || failed.has(device)) return;
  failed.add(device);
  const cause = error.message.trim().split('\n')[0];
  const text = `The layer's WebGPU kernels failed and gave NaN, so the slower graph runs from now on (${cause}).`;
  warnOnConsole(diagnose('shader-failed', { cause }, text));
}
