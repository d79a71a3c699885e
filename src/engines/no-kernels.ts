import { isAddressLimit } from '../util/machine.js';
import { diagnose } from '../util/warn.js';

/** The warning of a fit or a layer whose fused CPU kernels cannot run. */
export function noKernels(error: unknown) {
  const details = { cause: String(error) };
  if (isAddressLimit(error)) {
    return diagnose('address-limit', details, `The far slower graph runs. ${error.message}`);
  }
  const text = `WebAssembly SIMD is not available, so the slower graph runs instead (${error}).`;
  return diagnose('no-simd', details, text);
}
