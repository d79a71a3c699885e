import * as tf from '@tensorflow/tfjs-core';
import { storageOf } from '../matrix/storage.js';
import type { AnyMatrix } from '../matrix/types.js';

/**
 * The multiply-adds of a pass below which the CPU finishes an iteration in about the time that the
 * host needs just to drive the GPU. CUDA is driven one op at a time, so it needs ten times more.
 */
const LEAST_WORK = { webgpu: 1e7, tensorflow: 1e8 };

/** On the CPU, about what an entry costs. */
const ENTRY_COST = { dense: 1, sparse: 3 };

// A program may load both the ESM and the CommonJS build, and they share the backend.
const MARK = Symbol.for('tfjs-nmf.smallFitsOnCpu');

export interface FitSize {
  V: AnyMatrix;
  rank: number;
}

/** `margin` asks for that many times the least work. */
export function isTooSmallFor(
  backend: keyof typeof LEAST_WORK,
  { V, rank }: FitSize,
  margin = 1,
): boolean {
  const { kind, entries } = storageOf(V);
  // Only the CPU's kernels visit blocks.
  if (kind === 'disk') return true;
  return (
    (entries * ENTRY_COST[kind] + (V.shape[0] + V.shape[1]) * rank) * rank <
    margin * LEAST_WORK[backend]
  );
}

/** Set for a backend that `'auto'` chose. One that the user chose runs fits of every size. */
export function keepSmallFitsOnCpu(keep: boolean): void {
  Object.assign(tf.backend(), { [MARK]: keep });
}

/** Whether `'auto'` chose the current backend. */
export const isAutomatic = (): boolean => Reflect.get(tf.backend(), MARK) === true;

/** Whether this fit is to run on the CPU although the current backend may have a GPU. */
export function staysOnCpu(fit: FitSize): boolean {
  const name = tf.getBackend();
  if (name !== 'webgpu' && name !== 'tensorflow') return false;
  return isAutomatic() && isTooSmallFor(name, fit);
}
