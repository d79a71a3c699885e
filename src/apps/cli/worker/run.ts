import type { Address } from '../../../node/queue/address.js';
import { serveQueue } from '../../../node/queue/serve.js';
import { BlockWorker } from '../../../node/spread/block-worker.js';
import { fitWorker, type Limits } from '../../../node/survey/fit-worker.js';
import { usableCores } from '../../../util/machine.js';
import { say } from '../shared/messages.js';

export async function runWorker(address: Address, limits: Limits, signal: AbortSignal) {
  const { workers, threads } = limits;
  const fits = fitWorker(limits, say);
  const blockThreads = workers ? workers * threads : Math.max(usableCores(), threads);
  await serveQueue(address, [fits, new BlockWorker(blockThreads, say)], { signal, log: say });
  await fits.close();
}
