/** `'auto'`, then the backends in the order it tries them. This file loads without TF.js. */
export const BACKEND_NAMES = [
  'auto',
  'webgpu',
  'tfjs-node-gpu',
  'tfjs-node',
  'wasm',
  'cpu',
] as const;

export type BackendName = (typeof BACKEND_NAMES)[number];
