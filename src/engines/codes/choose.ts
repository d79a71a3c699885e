import * as tf from '@tensorflow/tfjs-core';
import { plan } from '../../objective/plan.js';
import { AddressLimitError, lacksRoomForWasm } from '../../util/machine.js';
import { warnOnConsole } from '../../util/warn.js';
import { CPU_KERNELS } from '../cpu/codes/kernels.js';
import { compileKernelsNow } from '../cpu/module.js';
import { currentDevice } from '../device.js';
import { noKernels } from '../no-kernels.js';
import type { WebGpuBackend } from '../webgpu/backend.js';
import { codeKernelsNow } from '../webgpu/load.js';
import { GRAPH_KERNELS } from './graph.js';
import type { CodeKernels, CodeSettings } from './kernels.js';

let onCpu: CodeKernels | undefined;

/** The kernels that the plan names for the current backend. Tensors on a GPU stay there. */
export function chooseKernels({ objective, gradient, kernels }: CodeSettings): CodeKernels {
  const { engine } = plan(objective, { gradient, kernels, device: currentDevice() });
  if (engine === 'webgpu') {
    return (
      codeKernelsNow()?.(tf.backend() as unknown as WebGpuBackend, GRAPH_KERNELS) ?? GRAPH_KERNELS
    );
  }
  return engine === 'cpu' ? (onCpu ??= chooseOnCpu()) : GRAPH_KERNELS;
}

function chooseOnCpu(): CodeKernels {
  try {
    compileKernelsNow();
    if (lacksRoomForWasm(1.1)) throw new AddressLimitError('The fast kernel');
    return CPU_KERNELS;
  } catch (error) {
    warnOnConsole(noKernels(error));
    return GRAPH_KERNELS;
  }
}
