import * as tf from '@tensorflow/tfjs-core';
import { plan } from '../../objective/plan.js';
import { warnOnConsole } from '../../util/warn.js';
import { CPU_KERNELS } from '../cpu/codes/kernels.js';
import { compileKernelsNow } from '../cpu/module.js';
import { currentDevice } from '../device.js';
import { noSimd } from '../no-simd.js';
import type { WebGpuBackend } from '../webgpu/backend.js';
import { webGpuCodeKernels } from '../webgpu/codes/kernels.js';
import { GRAPH_KERNELS } from './graph.js';
import type { CodeKernels, CodeSettings } from './kernels.js';

let onCpu: CodeKernels | undefined;

/** The kernels that the plan names for the current backend. Tensors on a GPU stay there. */
export function chooseKernels({ objective, gradient, kernels }: CodeSettings): CodeKernels {
  const { engine } = plan(objective, { gradient, kernels, device: currentDevice() });
  if (engine === 'webgpu') return webGpuCodeKernels(tf.backend() as unknown as WebGpuBackend);
  return engine === 'cpu' ? (onCpu ??= chooseOnCpu()) : GRAPH_KERNELS;
}

function chooseOnCpu(): CodeKernels {
  try {
    compileKernelsNow();
    return CPU_KERNELS;
  } catch (error) {
    warnOnConsole(noSimd(error));
    return GRAPH_KERNELS;
  }
}
