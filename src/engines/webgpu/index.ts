// The fused WebGPU kernels. The script-tag build has them in a file of their own, with its own copy
// of whatever they import: so they import nothing large, and nothing that keeps state.
export { webGpuCodeKernels } from './codes/kernels.js';
export { compileEngine } from './engine.js';
