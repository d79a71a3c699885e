/// <reference types="@webgpu/types" />
import type * as tf from '@tensorflow/tfjs-core';

/**
 * The members of TF.js's WebGPU backend that the kernels use. Its own way to run a shader,
 * `runWebGPUProgram`, allows only one output and does not say when a shader fails to compile.
 */
export interface WebGpuBackend {
  device: GPUDevice;
  commandEncoder: GPUCommandEncoder | null;
  computePassEncoder: GPUComputePassEncoder | null;
  tensorMap: { get(dataId: object): { resource: GPUBuffer; values?: unknown } };
  bufferManager: {
    freeBuffers: Map<string, GPUBuffer[]>;
    acquireBuffer(size: number, usage: number): GPUBuffer;
    releaseBuffer(buffer: GPUBuffer, reuse: boolean): void;
  };
  makeTensorInfo(shape: number[], dtype: 'float32'): tf.TensorInfo;
  uploadToGPU(dataId: object): void;
  ensureCommandEncoderReady(): void;
  endComputePassEncoder(): void;
  submitQueue(): void;
}

/** Sends the commands that the backend has recorded to the device. */
export function flush(backend: WebGpuBackend): void {
  if (!backend.commandEncoder) return;
  backend.endComputePassEncoder();
  backend.submitQueue();
}

/**
 * Destroys the buffers that no tensor uses. TF.js keeps them for tensors of exactly the same size,
 * so batches of ever new sizes would fill the device.
 */
export function emptyPool(backend: WebGpuBackend): void {
  flush(backend);
  const pool = backend.bufferManager;
  for (const { size, usage } of [...pool.freeBuffers.values()].flat()) {
    pool.releaseBuffer(pool.acquireBuffer(size, usage), false);
  }
}

/** The most numbers that one tensor can hold. */
export function capacityOf({ limits }: GPUDevice): number {
  return Math.floor(Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize) / 4);
}
