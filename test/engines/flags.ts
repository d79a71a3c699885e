import * as tf from '@tensorflow/tfjs';

export const WEBGPU_FLAGS = {
  WEBGPU_CPU_FORWARD: false,
  // The matMul shader for large matrices. That for tiny ones is fifty times slower in software.
  WEBGPU_MATMUL_PROGRAM_TYPE: 3,
};

/** Unlike `tf.env().setFlags`, this keeps the other flags. */
export function setFlags(flags: Record<string, number | boolean>): void {
  for (const [flag, value] of Object.entries(flags)) tf.env().set(flag, value);
}
