// The entry of host-cpu.js and host-webgpu.js. They hold TF.js and any WebGPU kernels, and run the
// page's own tfjs-nmf.min.js as the worker, so that the library is fetched once.
import type { ToWorker } from '../protocol.js';

declare function importScripts(url: string): void;

onmessage = (event: MessageEvent<Extract<ToWorker, { type: 'open' }>>) => {
  const scope = globalThis as unknown as { tf: object; serveNmf?: typeof onmessage };
  // The worker has no use for layers, but the library defines its own as it loads.
  Object.assign(scope.tf, { layers: { Layer: class {} } });
  scope.serveNmf = null;
  importScripts(event.data.library!);
  onmessage = scope.serveNmf;
  dispatchEvent(new MessageEvent('message', { data: event.data }));
};
