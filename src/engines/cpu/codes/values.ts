import * as tf from '@tensorflow/tfjs-core';

interface WasmBackend {
  getMemoryOffset?(dataId: object): number;
  typedArrayFromHeap?(tensor: tf.Tensor): Float32Array;
}

/** The tensors' numbers, to read before the next tensor is made. On wasm, `dataSync` would copy. */
export function valuesOf<Inputs extends Record<string, tf.Tensor>>(
  inputs: Inputs,
): Record<keyof Inputs, Float32Array> {
  const backend = tf.backend() as tf.KernelBackend & WasmBackend;
  const entries = Object.entries<tf.Tensor>(inputs);
  // A tensor from another backend moves in at this, which may grow the heap and void its views.
  for (const [, { dataId }] of entries) backend.getMemoryOffset?.(dataId);
  const read = (tensor: tf.Tensor) =>
    tf.getBackend() === 'cpu'
      ? backend.readSync(tensor.dataId)
      : (backend.typedArrayFromHeap?.(tensor) ?? tensor.dataSync());
  return Object.fromEntries(entries.map(([name, tensor]) => [name, read(tensor)])) as never;
}
