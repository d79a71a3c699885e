// Runs the conformance suite on Deno's WebGPU for ./wgpu.test.ts, and prints each case's failure or null.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';
import { CASE_NAMES, runCase } from './conformance.js';
import { setFlags, WEBGPU_FLAGS } from './flags.js';
import { layerOutcome } from './layer-outcome.js';

declare const Deno: any;

async function main() {
  setFlags(WEBGPU_FLAGS);
  await tf.setBackend('webgpu');
  const { description } = ((await navigator.gpu.requestAdapter()) as any).info;
  // A shader that does not compile only warns, and the graph would then pass for it.
  const warnings: string[] = [];
  console.warn = (message) => warnings.push(message);
  const failures = {};
  for (const name of CASE_NAMES)
    failures[name] = await runCase(name, 'auto').then(() => null, String);
  const layer = await layerOutcome();
  const fallbacks = warnings.filter((it) => /graph runs/.test(it));
  console.log(
    JSON.stringify({ backend: tf.getBackend(), description, failures, layer, fallbacks }),
  );
  Deno.exit();
}

void main();
