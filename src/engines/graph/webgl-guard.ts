import * as tf from '@tensorflow/tfjs-core';
import { deviceError, type Guard } from '../device.js';

export interface WebGlBackend {
  gpgpu: { gl: WebGLRenderingContext };
}

/** A lost WebGL context ignores every call, and TF.js then waits for its reads for ever. */
export function guardWebGl({ gpgpu: { gl } }: WebGlBackend): Guard {
  const lost = () => deviceError('The WebGL context was lost');

  function run<T>(work: () => T): T {
    if (gl.isContextLost()) throw lost();
    try {
      return work();
    } catch (error) {
      throw gl.isContextLost() ? lost() : error;
    }
  }

  async function read<T>(start: () => Promise<T>): Promise<T> {
    let onLoss!: () => void;
    const loss = new Promise<never>((_, reject) => (onLoss = () => reject(lost())));
    gl.canvas.addEventListener('webglcontextlost', onLoss);
    try {
      const result = await Promise.race([run(start), loss]);
      run(checkErrors);
      return result;
    } finally {
      gl.canvas.removeEventListener('webglcontextlost', onLoss);
    }
  }

  /** Other errors may come from other code that shares the context. */
  function checkErrors(): void {
    for (let code; (code = gl.getError()) !== gl.NO_ERROR;) {
      if (code === gl.OUT_OF_MEMORY || code === gl.INVALID_FRAMEBUFFER_OPERATION) {
        throw deviceError('The WebGL device could not allocate a texture');
      }
    }
  }

  // Packed textures hold four numbers in a texel, but some ops unpack them.
  return { capacity: tf.env().getNumber('WEBGL_MAX_TEXTURE_SIZE') ** 2, run, read };
}
