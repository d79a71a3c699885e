import type { Command } from 'commander';
import { OPTION_CHECKS } from '../../../fit/options.js';
import { serveQueue } from '../../../node/queue/serve.js';
import { BlockWorker } from '../../../node/spread/block-worker.js';
import { fitWorker } from '../../../node/survey/fit-worker.js';
import { Pool } from '../../../node/survey/pool.js';
import { WORKERS } from '../../../node/survey/workers-check.js';
import { usableCores } from '../../../util/machine.js';
import { UsageError } from '../shared/errors.js';
import { numberFlag } from '../shared/flag-values.js';
import { interruptible } from '../shared/interrupt.js';
import { say } from '../shared/messages.js';
import { addQueueFlag, QUEUE_VARIABLE, queueAddress } from '../shared/queue-flag.js';

interface WorkerFlags {
  queue?: string;
  workers?: number;
  threads: number;
}

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description("run surveys and large fits from a queue on this machine's cores");
  addQueueFlag(command, 'the Redis server, as redis://[user:password@]host[:port]')
    .option(
      '--workers <count>',
      'fits at once (default: one per core, as memory allows)',
      numberFlag(WORKERS),
    )
    .option('--threads <count>', 'threads for each fit', numberFlag(OPTION_CHECKS.threads), 1)
    .action(serve);
}

async function serve({ queue, workers, threads }: WorkerFlags): Promise<void> {
  if (!queue) throw new UsageError(`A worker needs --queue redis://host, or ${QUEUE_VARIABLE}.`);
  const address = queueAddress(queue);
  const pool = new Pool();
  const fits = fitWorker(pool, workers, threads, say);
  const blockThreads = workers ? workers * threads : Math.max(usableCores(), threads);
  const blocks = new BlockWorker(blockThreads, say);
  await interruptible(
    (signal) => serveQueue(address, [fits, blocks], { signal, log: say }),
    'Stopping after the fits under way. Press Ctrl-C again to leave them to other workers.',
  ).finally(() => pool.close());
}
