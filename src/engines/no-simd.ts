import { diagnose } from '../util/warn.js';

/** The warning of a fit or a layer whose fused CPU kernels did not compile. */
export function noSimd(error: unknown) {
  const text = `WebAssembly SIMD is not available, so the slower graph runs instead (${error}).`;
  return diagnose('no-simd', { cause: String(error) }, text);
}
