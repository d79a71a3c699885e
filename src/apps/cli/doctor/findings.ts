import { examine, trialSeconds, type Probe } from '../../../node/backends/examine.js';
import { BACKEND_NAMES, type BackendName } from '../../../node/backends/names.js';

export type Finding = Probe & { name: string; advice?: string };

const PACKAGES: Partial<Record<BackendName, string>> = {
  webgpu: '@tensorflow/tfjs-backend-webgpu webgpu',
  'tfjs-node-gpu': '@tensorflow/tfjs-node-gpu',
  'tfjs-node': '@tensorflow/tfjs-node',
  wasm: '@tensorflow/tfjs-backend-wasm',
  cpu: '@tensorflow/tfjs',
};

/** `auto` may wait out three trials of its own, and timing takes longer than a trial. */
const LONGER = 4;

/** A finding for each of `BACKEND_NAMES`. */
export async function examineAll(bench: boolean): Promise<Finding[]> {
  const seconds = trialSeconds();
  const find = async (name: BackendName): Promise<Finding> => {
    const limit = bench || name === 'auto' ? LONGER * seconds : seconds;
    const { probe, log } = await examine(name, limit, bench && name !== 'auto');
    return { name, ...probe, advice: advise(name, probe, log) };
  };
  if (!bench) return Promise.all(BACKEND_NAMES.map(find));
  // One at a time, so that none slows another.
  const findings: Finding[] = [];
  for (const name of BACKEND_NAMES) findings.push(await find(name));
  return findings;
}

function advise(name: BackendName, probe: Probe, log: string): string | undefined {
  if (probe.available) {
    const emulated = name === 'webgpu' && !probe.gpu;
    return emulated ? 'This GPU is emulated and slow, so auto passes over it.' : probe.warnings[0];
  }
  if (!probe.installed) return `npm install ${PACKAGES[name]}`;
  if (probe.failed && name === 'tfjs-node-gpu') {
    return 'Its TensorFlow is built for CUDA 11.2, which newer cards may not run. Try webgpu.';
  }
  const missing = new Set(log.match(/(?<=Could not load dynamic library ')[^']+/g));
  if (missing.size > 0) return `These libraries were not found: ${[...missing].join(', ')}`;
  if (name.startsWith('tfjs-node') && probe.reason.includes('does not load')) {
    return `npm rebuild ${probe.reason.split(' ')[0]} --build-addon-from-source`;
  }
}
