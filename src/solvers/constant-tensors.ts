import * as tf from '@tensorflow/tfjs-core';

let current: Map<string | number, tf.Tensor> | undefined;

/**
 * Holds the constants that a graph asks for, so that each is uploaded once. On CUDA, every number
 * given to an op is a copy to the device that the host waits for.
 */
export class Constants {
  private readonly tensors = new Map<string | number, tf.Tensor>();

  /** Runs synchronous work whose `scalar` and `constant` tensors last until `dispose`. */
  run<T>(work: () => T): T {
    const outer = current;
    current = this.tensors;
    try {
      return work();
    } finally {
      current = outer;
    }
  }

  dispose(): void {
    this.tensors.forEach((tensor) => tensor.dispose());
    this.tensors.clear();
  }
}

/**
 * The tensor that `make` gives, which `key` must identify. Do not dispose of it or return it.
 * Outside `Constants.run` it is a new tensor, which the enclosing `tf.tidy` frees.
 */
export function constant<T extends tf.Tensor>(key: string | number, make: () => T): T {
  if (!current) return make();
  if (!current.has(key)) current.set(key, tf.keep(make()));
  return current.get(key) as T;
}

export const scalar = (value: number): tf.Scalar => constant(value, () => tf.scalar(value));
