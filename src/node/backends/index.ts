import { callback, checkOptions, oneOf } from '../../util/option-checks.js';
import { warnTo, type Listeners } from '../../util/warn.js';
import { useBackend, type BackendChoice } from './choose.js';
import { BACKEND_NAMES, type BackendName } from './names.js';

export type { BackendChoice };

export interface BackendOptions extends Listeners {
  /** Insists on one backend, for fits of every size, and throws if it does not start. Default `'auto'`. */
  backend?: BackendName;
}

/**
 * Loads the fastest installed TF.js backend and makes it current: WebGPU on a real GPU, then CUDA,
 * tfjs-node, wasm and cpu. A GPU must first pass a trial fit, and leaves small fits to the CPU.
 * Call it before making any tensor.
 *
 * ```js
 * const { name, device } = await useBestBackend();
 * ```
 */
export async function useBestBackend(options: BackendOptions = {}): Promise<BackendChoice> {
  checkOptions(options, {
    backend: oneOf(...BACKEND_NAMES),
    onWarning: callback,
    onDiagnostic: callback,
  });
  return useBackend(options.backend, warnTo(options));
}
