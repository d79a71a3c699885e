import { plural } from '../../../io/messages.js';
import { NMFWorker, type WorkerFactorization, type WorkerInfo } from '../../../worker/index.js';
import { byId, showFitError } from './dom.js';

/** The fitting worker, and the badge that names what it runs on. */
export class Backend {
  private worker?: NMFWorker;
  private info?: WorkerInfo;

  /** The worker. It is started if there is none. */
  get(): NMFWorker {
    if (this.worker) return this.worker;
    const backend = byId<HTMLInputElement>('gpu').checked ? 'auto' : 'cpu';
    const worker = (this.worker = new NMFWorker({ backend }));
    worker.ready.then(
      (info) => {
        this.info = info;
        if (info.adapter) byId('gpu-label').hidden = false;
        this.describe({
          kernels: 'fused',
          backend: info.backend,
          threads: info.threads,
          device: info.adapter ? 'gpu' : 'cpu',
        });
      },
      (error) => worker === this.worker && showFitError(error),
    );
    return worker;
  }

  /** The next fit gets a new worker. */
  discard(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }

  describe({
    kernels,
    threads,
    device,
    backend,
  }: Pick<WorkerFactorization, 'kernels' | 'threads' | 'device' | 'backend'>): void {
    const adapter = this.info?.adapter;
    const cpu = kernels === 'fused' ? 'WebAssembly SIMD' : 'JavaScript';
    const why = backend === 'webgpu' ? 'too small for' : 'lost';
    byId('backend').textContent =
      device === 'gpu'
        ? `WebGPU · ${adapter}`
        : `${cpu} · ${plural(threads, 'thread')}${adapter ? ` · ${why} ${adapter}` : ''}`;
  }
}
