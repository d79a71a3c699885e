import * as tf from '@tensorflow/tfjs-core';
import { keepSmallFitsOnCpu, type FitSize } from '../../engines/small-fits.js';
import { diagnose, warnOnConsole, type Warn } from '../../util/warn.js';
import { activate, CPU, type Device } from './activate.js';
import { TRIAL_STARTERS, FailedTrial } from './trial-starters.js';
import { trialSeconds } from './examine.js';
import { BACKEND_NAMES, type BackendName } from './names.js';
import { startCuda, startNative } from './native.js';
import { firstLine, Unavailable } from './peers.js';
import { startWasm } from './wasm.js';
import { startWebGpu } from './webgpu.js';

type Named = Exclude<BackendName, 'auto'>;

export interface BackendChoice extends Device {
  name: Named;
  /** What `tf.getBackend()` now gives. */
  backend: string;
  /** The backends that would have been preferred, and why each was not used. */
  skipped: { name: Named; reason: string }[];
}

const STARTERS: Record<Named, () => Promise<Device>> = {
  'tfjs-node-gpu': startCuda,
  webgpu: startWebGpu,
  'tfjs-node': startNative,
  wasm: startWasm,
  async cpu() {
    await activate('cpu');
    // Otherwise its first tensor prints an advertisement for tfjs-node.
    Object.assign(tf.backend(), { firstUse: false });
    return CPU;
  },
};

/**
 * Makes the named backend current, or for `'auto'` the best one that works. A caller that has only
 * one `fit` to run gives it, and is spared starting a GPU that the fit would not use.
 */
export async function useBackend(
  name: BackendName = 'auto',
  warn = warnOnConsole,
  fit?: FitSize,
): Promise<BackendChoice> {
  if (!BACKEND_NAMES.includes(name)) {
    throw new RangeError(
      `There is no backend '${name}'. The choices are ${BACKEND_NAMES.join(', ')}.`,
    );
  }
  if (name === 'auto') return useFirstThatWorks(warn, fit);
  const previous = tf.engine().backendName;
  try {
    return adopt(name, await STARTERS[name]());
  } catch (error) {
    // Loading tfjs-node selects it, and a failed start leaves TF.js with no backend at all.
    if (tf.engine().backendName !== previous) await tf.setBackend(previous ?? 'cpu');
    throw new Error(`The ${name} backend is not available: ${firstLine(error)}.`, { cause: error });
  }
}

async function useFirstThatWorks(warn: Warn, fit?: FitSize): Promise<BackendChoice> {
  const skipped: BackendChoice['skipped'] = [];
  const seconds = trialSeconds();
  const starters = { ...STARTERS, ...TRIAL_STARTERS };
  for (const name of BACKEND_NAMES) {
    if (name === 'auto') continue;
    try {
      return adopt(name, await starters[name]({ fit, seconds }), skipped);
    } catch (error) {
      const reason = firstLine(error);
      // Whoever installs a native package expects it to be used.
      const installed = !(error instanceof Unavailable) || error.installed;
      const surprises = error instanceof FailedTrial || (installed && name.startsWith('tfjs-node'));
      if (surprises && !skipped.some((earlier) => earlier.reason === reason)) {
        warn(diagnose('backend-unusable', { backend: name, reason }, `${reason}.`));
      }
      skipped.push({ name, reason });
    }
  }
  throw new Error(`No backend starts: ${skipped.map(({ reason }) => reason).join('; ')}.`);
}

/** `skipped` is given when the backend was not named, but chosen. */
function adopt(name: Named, device: Device, skipped?: BackendChoice['skipped']): BackendChoice {
  keepSmallFitsOnCpu(skipped !== undefined);
  return { name, backend: tf.getBackend(), ...device, skipped: skipped ?? [] };
}
