import * as tf from '@tensorflow/tfjs';
import { describeIf } from '../support/environment.js';
import { setFlags, WEBGPU_FLAGS } from './flags.js';

/** `describe` for files that run in ./webgpu-environment.js. */
export const describeWebGpu = describeIf(globalThis.navigator?.gpu, 'WebGPU in Node');

/** Makes WebGPU the backend, with every op on the device. Call it in `beforeAll`. */
export async function useWebGpu() {
  require('@tensorflow/tfjs-backend-webgpu');
  setFlags(WEBGPU_FLAGS);
  if (!(await tf.setBackend('webgpu'))) throw new Error('The webgpu backend did not start.');
}
