import type { EventEmitter } from 'node:events';
import { withWasm } from '../../util/with-wasm.js';
import { activate, CPU, type Device } from './activate.js';
import { loadPeer } from './peers.js';

const EVENTS = ['uncaughtException', 'unhandledRejection'];

/**
 * Starting wasm adds process-wide handlers that throw again whatever they are given, which
 * defeats the program's own handlers and turns its exit code into 7. They are taken off again.
 */
export async function startWasm(): Promise<Device> {
  loadPeer('@tensorflow/tfjs-backend-wasm');
  const emitter: EventEmitter = process;
  const before = new Set(EVENTS.flatMap((event) => emitter.listeners(event)));
  try {
    await withWasm('The wasm backend', () => activate('wasm'));
  } finally {
    for (const event of EVENTS) {
      for (const listener of emitter.listeners(event)) {
        if (!before.has(listener) && /throw (ex|reason)\b/.test(String(listener))) {
          emitter.off(event, listener as () => void);
        }
      }
    }
  }
  return CPU;
}
