import type { Command } from 'commander';
import type { Limits } from '../../../node/survey/fit-worker.js';
import { WORKERS } from '../../../node/survey/workers-check.js';
import { OPTION_CHECKS } from '../../../options/select.js';
import { UsageError } from '../shared/errors.js';
import { numberFlag } from '../shared/flag-values.js';
import { interruptible } from '../shared/interrupt.js';
import { addQueueFlag, QUEUE_VARIABLE, queueAddress } from '../shared/queue-flag.js';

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

async function serve({ queue, ...limits }: Limits & { queue?: string }): Promise<void> {
  if (!queue) throw new UsageError(`A worker needs --queue redis://host, or ${QUEUE_VARIABLE}.`);
  const address = queueAddress(queue);
  const { runWorker } = await import('./run.js');
  await interruptible(
    (signal) => runWorker(address, limits, signal),
    'Stopping after the fits under way. Press Ctrl-C again to leave them to other workers.',
  );
}
