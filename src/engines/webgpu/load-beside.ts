// In the script-tag build, the WebGPU kernels lie beside the library's script.
import * as tf from '@tensorflow/tfjs-core';
import { diagnose, warnOnConsole } from '../../util/warn.js';
import type * as Kernels from './index.js';

const FILE = 'tfjs-nmf-webgpu.min.js';
// `currentScript` is only set while the script first runs.
const own = globalThis.document?.currentScript as HTMLScriptElement | null;
const present = () => (globalThis as { tfnmfWebGpu?: typeof Kernels }).tfnmfWebGpu;

let loading: Promise<unknown> | undefined;

export async function loadCompiler() {
  if (!present() && own?.src) {
    await (loading ??= new Promise((done) => {
      const script = { src: new URL(FILE, own.src), nonce: own.nonce, onload: done, onerror: done };
      document.head.append(Object.assign(document.createElement('script'), script));
    }));
  }
  if (present()) return present()!.compileEngine;
  throw new Error(`${FILE} did not load; serve it beside tfjs-nmf.min.js`);
}

let asked: Promise<unknown> | undefined;

export function codeKernelsNow() {
  asked ??= loadCompiler().catch(({ message: cause }) =>
    warnOnConsole(diagnose('shader-failed', { cause }, `The slower graph runs (${cause}).`)),
  );
  return present()?.webGpuCodeKernels;
}

// A layer cannot wait for them.
if (tf.findBackendFactory('webgpu')) loadCompiler().catch(() => {});
