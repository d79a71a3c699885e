// A script that starts the backend named by its argument, tries it, and prints a `Probe`.
import * as tf from '@tensorflow/tfjs-core';
import { addonFault } from '../../engines/cpu/addon.js';
import { factorize } from '../../fit/factorize.js';
import { trialFit } from '../../fit/trial.js';
import { timeFits } from './bench.js';
import { useBackend } from './choose.js';
import { trialSeconds, type Probe } from './examine.js';
import type { BackendName } from './names.js';
import { firstLine, Unavailable } from './peers.js';

const V = [
  [1, 2, 3],
  [2, 4, 6],
];

const quiet = () => {};

async function probe(wanted: BackendName, bench: boolean): Promise<Probe> {
  let started = false;
  try {
    const { name, device, gpu } = await useBackend(wanted, quiet);
    started = true;
    if (wanted !== 'auto' && (gpu || name === 'webgpu')) await trialFit(trialSeconds());
    const options = { rank: 1, maxIterations: 2, tolerance: 0, onWarning: quiet };
    const { W, H, kernels, instructions, warnings } = await factorize(V, options);
    const [error] = await tf.max(tf.abs(tf.sub(tf.matMul(W, H), V))).data();
    if (!(error < 1e-3)) throw new Error(`its trial fit was wrong by ${error}`);
    const nativeFault = instructions === 'wasm' ? addonFault() : undefined;
    // An emulated GPU would take minutes, and its times say nothing.
    const timings = bench && (gpu || name !== 'webgpu') ? await timeFits() : undefined;
    const ran = { kernels, instructions, nativeFault, warnings, timings };
    return { available: true, name, device, gpu, ...ran };
  } catch (error) {
    const cause = started ? error : ((error as Error).cause ?? error);
    const installed = !(cause instanceof Unavailable) || cause.installed;
    return { available: false, installed, failed: started, reason: firstLine(cause) };
  }
}

void probe(process.argv[2] as BackendName, process.argv[3] === 'bench').then((result) =>
  // A device that has stalled would keep the process alive.
  process.stdout.write(`\n${JSON.stringify(result)}\n`, () => process.exit()),
);
