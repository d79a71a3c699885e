// This file loads without TF.js.
import { execFile } from 'node:child_process';
import { requireHere } from '../installation.js';
import type { Device } from './activate.js';
import type { Timing } from './bench.js';
import type { BackendName } from './names.js';
import { hasPeer } from './peers.js';

interface Working extends Device {
  available: true;
  name: string;
  kernels: string;
  warnings: string[];
  /** The CPU passes that ran, and why they were not the native ones. */
  instructions?: string;
  nativeFault?: string;
  timings?: Timing[];
}

/** `failed` tells a backend that went wrong in use from one that did not start. */
export type Probe =
  Working | { available: false; installed: boolean; failed: boolean; reason: string };

const SCRIPT = './backends/probe.js';
const VARIABLE = 'TFJS_NMF_TRIAL_SECONDS';
const MOST_SECONDS = 86_400;

/** How long a backend may take to load and pass its trial. */
export function trialSeconds(): number {
  const given = process.env[VARIABLE] || '60';
  const seconds = Number(given);
  if (seconds > 0 && seconds <= MOST_SECONDS) return seconds;
  throw new RangeError(
    `${VARIABLE} is '${given}'; it must be a number of seconds, above 0 and at most ${MOST_SECONDS}.`,
  );
}

/** False in a bundled program, which has no script to start. */
export const canExamine = (): boolean => hasPeer(SCRIPT);

/**
 * Tries a backend in a process of its own: some backends exclude each other, and a driver may
 * crash, or stall in native code where no timer can end it. `log` is what the process complained of.
 */
export function examine(
  name: BackendName,
  seconds: number,
  bench = false,
): Promise<{ probe: Probe; log: string }> {
  const args = [requireHere.resolve(SCRIPT), name, ...(bench ? ['bench'] : [])];
  const env = {
    ...process.env,
    ELECTRON_RUN_AS_NODE: '1',
    // At this level libtensorflow names the CUDA libraries that it cannot find.
    TF_CPP_MIN_LOG_LEVEL: '0',
    // It would otherwise take all of the GPU's memory.
    TF_FORCE_GPU_ALLOW_GROWTH: 'true',
  };
  const options = { env, timeout: Math.ceil(1000 * seconds), killSignal: 'SIGKILL' } as const;
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, log) => {
      const printed = stdout.match(/^\{"available".*/m)?.[0];
      if (printed) return resolve({ probe: JSON.parse(printed), log });
      const cause = log.match(/^\w*Error\b.*/m)?.[0] ?? error?.signal ?? `exit code ${error?.code}`;
      const reason = error?.killed
        ? `its trial gave no answer in ${seconds} s (${VARIABLE} sets the limit)`
        : `its trial crashed (${cause})`;
      resolve({ probe: { available: false, installed: true, failed: true, reason }, log });
    });
  });
}
