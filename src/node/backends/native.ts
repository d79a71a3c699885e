import util from 'node:util';
import * as tf from '@tensorflow/tfjs-core';
import { hasCudaDevice } from '../../engines/device.js';
import { activate, CPU, type Device } from './activate.js';
import { findPeer, hasPeer, loadPeer, Unavailable } from './peers.js';

// A process holds one libtensorflow, so whichever package is loaded first stays.
const FOR_CPU = '@tensorflow/tfjs-node';
export const FOR_GPU = '@tensorflow/tfjs-node-gpu';

export async function startCuda(): Promise<Device> {
  if (!isLoaded()) load(FOR_GPU);
  const backend = tf.findBackend('tensorflow') as { isGPUPackage?: boolean } | null;
  if (hasCudaDevice(backend)) return startNative();
  if (backend?.isGPUPackage) {
    throw new Unavailable(
      `${FOR_GPU} found no GPU; it needs an NVIDIA driver, CUDA 11.2 and cuDNN 8.1`,
    );
  }
  findPeer(FOR_GPU);
  throw new Unavailable(`${FOR_CPU} was loaded first, and ${FOR_GPU} cannot join it`);
}

/** Where only the GPU package is installed, it serves with its GPUs hidden. */
export async function startNative(): Promise<Device> {
  if (!isLoaded()) {
    const standIn = needsStandIn();
    if (standIn) process.env.CUDA_VISIBLE_DEVICES = '-1';
    load(standIn ? FOR_GPU : FOR_CPU);
  }
  restoreUtil();
  await activate('tensorflow');
  return hasCudaDevice(tf.backend()) ? { device: 'CUDA GPU', gpu: true } : CPU;
}

export const isLoaded = () => tf.findBackendFactory('tensorflow') !== null;

export const needsStandIn = () => !isLoaded() && !hasPeer(FOR_CPU) && hasPeer(FOR_GPU);

function load(name: string): void {
  findPeer(name);
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '2';
  // TF32 keeps ten bits of a product, too few to tell which of two steps costs less.
  process.env.NVIDIA_TF32_OVERRIDE ??= '0';
  // A package that failed to load has left its kernels, and TF.js would warn of each one.
  for (const { kernelName } of tf.getKernelsForBackend('tensorflow')) {
    tf.unregisterKernel(kernelName, 'tensorflow');
  }
  loadPeer(name);
}

/** tfjs-node calls two functions that newer versions of Node warn of or lack. */
function restoreUtil(): void {
  const legacy = util as unknown as Record<string, unknown>;
  legacy.isArray = Array.isArray;
  legacy.isNullOrUndefined = (value: unknown) => value === null || value === undefined;
}
