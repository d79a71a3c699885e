import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs-core';
import { findPeer, Unavailable } from './peers.js';

// The backend that is always there. The rest of TF.js would add a tenth of a second to a command.
createRequire(findPeer('@tensorflow/tfjs'))('@tensorflow/tfjs-backend-cpu');

/** What a backend computes on. */
export interface Device {
  /** In words, such as `'CPU'` or the name of a graphics card. */
  device: string;
  /** False for a GPU that is emulated in software. */
  gpu: boolean;
}

export const CPU: Device = { device: 'CPU', gpu: false };

/** Makes a registered TF.js backend the current one. */
export async function activate(backend: string): Promise<void> {
  if (!(await tf.setBackend(backend))) throw new Unavailable(`TF.js could not start ${backend}`);
}
