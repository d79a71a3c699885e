import * as tf from '@tensorflow/tfjs-core';
import type { Task } from '../objective/plan.js';

/** `tf.ready`, with advice for a program that has imported no backend. */
export async function backendReady(): Promise<void> {
  if (tf.engine().backendNames().length === 0) {
    throw new Error(
      "No TF.js backend is registered. Add one, such as: import '@tensorflow/tfjs-backend-cpu'.",
    );
  }
  await tf.ready();
}

/**
 * Whether tfjs-node's backend found a GPU. tfjs-node-gpu loads without one and then computes on
 * the CPU, so the package's name proves nothing. The flag is set once, from libtensorflow's list
 * of devices.
 */
export function hasCudaDevice(backend: unknown): boolean {
  return (backend as { isUsingGpuDevice?: unknown } | null)?.isUsingGpuDevice === true;
}

/** Whether the current backend's tensors lie in host memory, where reading them costs nothing. */
export function computesOnCpu(): boolean {
  return /^(cpu|wasm|tensorflow)$/.test(tf.getBackend()) && !hasCudaDevice(tf.backend());
}

/** The current backend, as a plan sees it. */
export const currentDevice = (): Task['device'] =>
  computesOnCpu() ? 'cpu' : tf.getBackend() === 'webgpu' ? 'webgpu' : 'other';

/** Stands between an engine and a device that may fail without throwing. */
export interface Guard {
  /** The most numbers that one tensor can hold. */
  readonly capacity: number;
  /** Does work on the device. A failure is thrown here or by the next `read`. */
  run<T>(work: () => T): T;
  /** Reads from the device, and rejects if anything that the result rests on has failed. */
  read<T>(start: () => Promise<T>): Promise<T>;
}

/** For backends whose failures throw. */
export const UNGUARDED: Guard = {
  capacity: Infinity,
  run: (work) => work(),
  read: (start) => start(),
};

export const USE_THE_CPU = "To run on the CPU, call tf.setBackend('cpu') first.";

export function faultOf(what: string, detail?: string): string {
  const cause = detail?.trim().split('\n')[0].replace(/\.$/, '');
  return cause ? `${what} (${cause})` : what;
}

const NO_RESULT = `, so the fit has no result. ${USE_THE_CPU}`;

export const deviceError = (what: string, detail?: string): Error =>
  new Error(faultOf(what, detail) + NO_RESULT);

/** A device that is gone for good. */
export class LostDeviceError extends Error {
  constructor(readonly fault: string) {
    super(fault + NO_RESULT);
  }
}
