// Runs the conformance suite on tfjs-node for ./native.test.ts, and prints each case's failure or
// null. It needs a process of its own, as tfjs-node's arrays are foreign to jest's sandbox.
import { useBestBackend } from '../../src/node/backends/index.js';
import { CASE_NAMES, runCase } from './conformance.js';

async function main() {
  const gpu = await useBestBackend({ backend: 'tfjs-node-gpu' }).catch(() => undefined);
  const { backend } = gpu ?? (await useBestBackend({ backend: 'tfjs-node' }));
  const failures = { auto: {}, graph: {} };
  for (const kernels of ['auto', 'graph'] as const) {
    for (const name of CASE_NAMES) {
      failures[kernels][name] = await runCase(name, kernels).then(() => null, String);
    }
  }
  console.log(JSON.stringify({ backend, failures }));
}

void main();
