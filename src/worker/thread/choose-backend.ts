import * as tf from '@tensorflow/tfjs-core';
import { factorize } from '../../fit/factorize.js';
import { canUseThreads } from '../../engines/cpu/threads.js';
import { keepSmallFitsOnCpu } from '../../engines/small-fits.js';
import { trialFit } from '../../fit/trial.js';
import { usableCores } from '../../util/machine.js';
import { findAdapter } from '../adapter.js';
import type { Backend } from '../protocol.js';
import type { WorkerInfo } from '../types.js';

export async function chooseBackend(wanted: Backend): Promise<WorkerInfo> {
  const threads = canUseThreads() ? usableCores() : 1;
  const adapter = wanted !== 'cpu' && (await findAdapter(wanted === 'webgpu'));
  if (adapter) {
    const fault = await startWebGpu(adapter, wanted);
    if (!fault) return { backend: 'webgpu', adapter, threads };
    if (wanted === 'webgpu') refuse(fault);
  } else if (wanted === 'webgpu') refuse('this browser offers no WebGPU adapter');
  // A fault here would show in the first fit too, which can report it.
  await warmUpCpu(threads).catch(() => {});
  return { backend: 'cpu', threads };
}

function refuse(cause: string): never {
  throw new Error(`backend is 'webgpu', but ${cause}. Use 'auto' or 'cpu'.`);
}

/** Gives the reason if it cannot. */
async function startWebGpu(adapter: string, wanted: Backend): Promise<string | undefined> {
  if (!tf.findBackendFactory('webgpu')) return "the worker's url is not that of worker-webgpu.js";
  try {
    if (!(await tf.setBackend('webgpu'))) throw new Error('TF.js could not start it');
    await trialFit();
  } catch (error) {
    return `a trial fit on ${adapter} failed (${(error as Error).message})`;
  }
  keepSmallFitsOnCpu(wanted === 'auto');
  return undefined;
}

/** Fits a tiny matrix, which compiles the kernels ahead of the first fit. */
async function warmUpCpu(threads: number): Promise<void> {
  await tf.setBackend('cpu');
  const V = { shape: [2, 2] as const, values: Float32Array.of(1, 2, 3, 6) };
  const options = { rank: 1, maxIterations: 1, threads: Math.min(threads, 2) };
  (await factorize(V, { ...options, onWarning: () => {} })).dispose();
}
