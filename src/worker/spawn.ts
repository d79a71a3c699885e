import { findAdapter } from './adapter.js';
import { findScript } from './script.js';
import type { Script, WorkerOptions } from './types.js';

export interface Spawned extends Pick<Script, 'library'> {
  worker: Worker;
  /** What to say if the script does not load. */
  advice: string;
  stop(): void;
}

/** Starts the smaller, CPU-only script unless WebGPU is going to be used. */
export async function spawn({ backend, url }: WorkerOptions, share: boolean): Promise<Spawned> {
  if (url) return start(new URL(url, location.href));
  const gpu = backend !== 'cpu' && (await findAdapter(backend === 'webgpu'));
  const { source, library } = await findScript(gpu ? 'webgpu' : 'cpu', share);
  return { ...start(source), library };
}

function start(script: Blob | URL): Spawned {
  if (script instanceof Blob) {
    return fromBlob(script, 'If the page forbids blob: workers, pass the url option.');
  }
  const advice = `Check that ${script} is served, and that the page's policies allow it.`;
  if (script.origin !== location.origin || script.protocol === 'file:') {
    // A worker must come from the page's origin, but it may import from a CDN.
    const source = `importScripts(${JSON.stringify(script.href)})`;
    return fromBlob(new Blob([source], { type: 'text/javascript' }), advice);
  }
  const worker = new Worker(script);
  return { worker, advice, stop: () => worker.terminate() };
}

function fromBlob(script: Blob, advice: string): Spawned {
  const url = URL.createObjectURL(script);
  const worker = new Worker(url);
  const stop = () => {
    worker.terminate();
    URL.revokeObjectURL(url);
  };
  return { worker, advice, stop };
}
