// The script of the page that ./chromium.test.ts drives.
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-webgpu';
import * as nmf from '../../src/index.js';
import { fit, makeProblem, toSparse } from '../support/problems.js';
import { runCase } from './conformance.js';
import { layerOutcome } from './layer-outcome.js';
import { setFlags, WEBGPU_FLAGS } from './flags.js';

async function start(backend: string, flags = {}) {
  setFlags({ WEBGL_CPU_FORWARD: false, ...WEBGPU_FLAGS, ...flags });
  if (!(await tf.setBackend(backend))) throw new Error(`${backend} did not start.`);
}

Object.assign(globalThis, { tf, nmf, layerOutcome, fit, makeProblem, toSparse, runCase, start });
