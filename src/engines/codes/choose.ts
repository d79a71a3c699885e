import * as tf from '@tensorflow/tfjs-core';
import { warnOnConsole } from '../../util/warn.js';
import { CPU_KERNELS, cpuTakes } from '../cpu/codes/kernels.js';
import { compileKernelsNow } from '../cpu/module.js';
import { computesOnCpu } from '../device.js';
import { noSimd } from '../no-simd.js';
import type { WebGpuBackend } from '../webgpu/backend.js';
import { webGpuCodeKernels } from '../webgpu/codes/kernels.js';
import { GRAPH_KERNELS } from './graph.js';
import { isPlainKl, type CodeKernels, type CodeSettings } from './kernels.js';

export type OpSettings = CodeSettings & { kernels: 'auto' | 'graph' };

let onCpu: CodeKernels | undefined;

/** The fastest kernels that the current backend allows. Tensors on a GPU stay there. */
export function chooseKernels(settings: OpSettings): CodeKernels {
  if (settings.kernels === 'graph') return GRAPH_KERNELS;
  if (tf.getBackend() === 'webgpu' && isPlainKl(settings))
    return webGpuCodeKernels(tf.backend() as unknown as WebGpuBackend);
  if (computesOnCpu() && cpuTakes(settings)) return (onCpu ??= chooseOnCpu());
  return GRAPH_KERNELS;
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
