// The script-tag build swaps this file for ./load-beside.ts.
import { compileEngine, webGpuCodeKernels } from './index.js';

export const loadCompiler = async () => compileEngine;

/** Undefined while the kernels are not there. */
export const codeKernelsNow = (): typeof webGpuCodeKernels | undefined => webGpuCodeKernels;
