import * as tf from '@tensorflow/tfjs';
import { warnOnConsole } from '../../util/warn.js';
import { activate, CPU, type Device } from './activate.js';
import { BACKEND_NAMES, type BackendName } from './names.js';
import { startCuda, startNative } from './native.js';
import { firstLine, Unavailable } from './peers.js';
import { startWasm } from './wasm.js';
import { startHardwareWebGpu, startWebGpu } from './webgpu.js';

export { BACKEND_NAMES, type BackendName };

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

/** Makes the named backend current, or for `'auto'` the best one that starts. */
export async function useBackend(
  name: BackendName = 'auto',
  warn = warnOnConsole,
): Promise<BackendChoice> {
  if (!BACKEND_NAMES.includes(name)) {
    throw new RangeError(
      `There is no backend '${name}'. The choices are ${BACKEND_NAMES.join(', ')}.`,
    );
  }
  if (name === 'auto') return useFirstThatStarts(warn);
  const previous = tf.engine().backendName;
  try {
    return describe(name, await STARTERS[name](), []);
  } catch (error) {
    // Loading tfjs-node selects it, and a failed start leaves TF.js with no backend at all.
    if (tf.engine().backendName !== previous) await tf.setBackend(previous ?? 'cpu');
    throw new Error(`The ${name} backend is not available: ${firstLine(error)}.`, { cause: error });
  }
}

async function useFirstThatStarts(warn: (message: string) => void): Promise<BackendChoice> {
  const skipped: BackendChoice['skipped'] = [];
  const starters = { ...STARTERS, webgpu: startHardwareWebGpu };
  for (const name of BACKEND_NAMES) {
    if (name === 'auto') continue;
    try {
      return describe(name, await starters[name](), skipped);
    } catch (error) {
      const reason = firstLine(error);
      // Whoever installs a native package expects it to be used.
      const installed = !(error instanceof Unavailable) || error.installed;
      const isNew = !skipped.some((earlier) => earlier.reason === reason);
      if (installed && isNew && name.startsWith('tfjs-node')) warn(`${reason}.`);
      skipped.push({ name, reason });
    }
  }
  throw new Error(`No backend starts: ${skipped.map(({ reason }) => reason).join('; ')}.`);
}

function describe(name: Named, device: Device, skipped: BackendChoice['skipped']): BackendChoice {
  return { name, backend: tf.getBackend(), ...device, skipped };
}
