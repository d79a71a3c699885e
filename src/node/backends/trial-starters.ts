// How `auto` starts the backends that rest on a driver, which may crash, stall or compute wrongly.
import { isTooSmallFor, type FitSize } from '../../engines/small-fits.js';
import { trialFit } from '../../fit/trial.js';
import type { Device } from './activate.js';
import { canExamine, examine } from './examine.js';
import type { BackendName } from './names.js';
import { FOR_GPU, isLoaded, needsStandIn, startCuda, startNative } from './native.js';
import { findPeer, firstLine, Unavailable } from './peers.js';
import { hasWebGpu, requireHardwareAdapter, startWebGpu } from './webgpu.js';

/** A device that is there, but cannot be trusted. */
export class FailedTrial extends Unavailable {
  constructor(name: BackendName, reason: string) {
    super(`${name} is passed over, as ${reason}`);
  }
}

interface TrialOptions {
  fit?: FitSize;
  /** How long a trial may take. */
  seconds: number;
}

export const TRIAL_STARTERS = {
  async webgpu({ fit, seconds }: TrialOptions) {
    refuseSmall('webgpu', fit);
    await requireHardwareAdapter();
    return startOnTrial('webgpu', startWebGpu, seconds, !hasWebGpu());
  },

  async 'tfjs-node-gpu'({ fit, seconds }: TrialOptions) {
    refuseSmall('tensorflow', fit);
    if (isLoaded()) await startCuda();
    else findPeer(FOR_GPU);
    return startOnTrial('tfjs-node-gpu', startCuda, seconds);
  },

  async 'tfjs-node'({ fit, seconds }: TrialOptions) {
    if (needsStandIn()) {
      refuseSmall('tensorflow', fit);
      // What made the GPU package fail may have been its loading.
      if (canExamine()) await runTrialInSubprocess('tfjs-node', seconds);
    }
    const device = await startNative();
    if (device.gpu) throw new Unavailable(`${FOR_GPU} was loaded first, and keeps its GPU`, false);
    return device;
  },
};

/** Starting a GPU and its trial take seconds, which a lone fit must be large enough to win back. */
const LONE_FIT = 30;

function refuseSmall(backend: 'webgpu' | 'tensorflow', fit?: FitSize): void {
  if (fit && isTooSmallFor(backend, fit, LONE_FIT))
    throw new Unavailable('the fit is too small', false);
}

async function startOnTrial(
  name: BackendName,
  start: () => Promise<Device>,
  seconds: number,
  inSubprocess = true,
): Promise<Device> {
  if (inSubprocess && canExamine()) return runTrialInSubprocess(name, seconds).then(start);
  const device = await start();
  await trialFit(seconds).catch((error) => {
    throw new FailedTrial(name, firstLine(error));
  });
  return device;
}

async function runTrialInSubprocess(name: BackendName, seconds: number): Promise<void> {
  const { probe } = await examine(name, seconds);
  if (probe.available) return;
  const { reason, installed, failed } = probe;
  throw failed ? new FailedTrial(name, reason) : new Unavailable(reason, installed);
}
