import { usableMemory } from '../../util/machine.js';
import { IdleCache } from '../queue/idle-cache.js';
import type { JobContext, Log } from '../queue/serve.js';
import { fitBytes, fitsAtOnce, MemoryBudget } from './capacity.js';
import { sharedBuffer, type PlainMatrix } from './plain-matrix.js';
import { Pool } from './pool.js';
import * as protocol from './protocol.js';

const MATRIX_IDLE_MS = 10 * 60_000;

/** How many fits run at once (default: one a core, as memory allows), and the threads of each. */
export type Limits = { workers?: number; threads: number };

/** Does the jobs of surveys. */
export function fitWorker({ workers, threads }: Limits, log: Log) {
  const pool = new Pool();
  // The size of a fit is known only when its job comes, so large ones wait for each other.
  const memory = workers ? Infinity : usableMemory();
  const budget = new MemoryBudget(memory);
  const matrices = new IdleCache<PlainMatrix>(MATRIX_IDLE_MS);
  return {
    queueName: protocol.queueName(),
    concurrency: workers ?? fitsAtOnce(threads, memory),
    close: () => pool.close(),
    async work(job: protocol.FitJob, { redis, title }: JobContext) {
      const { recipe, run } = job;
      const { id, shape, nnz } = job.matrix;
      const payloads = protocol.payloadsOf(redis, job);
      // Asking renews the matrix, for workers that join later.
      const [isDone] = await Promise.all([payloads.outcome.exists(), payloads.matrix.exists()]);
      if (isDone) return;
      const fetch = async () => {
        const { buffer } = await payloads.matrix.getOrThrow(sharedBuffer);
        log(`Fetched a ${shape.join('×')} matrix.`);
        return { shape, nnz, buffer: buffer as SharedArrayBuffer };
      };
      const outcome = await matrices.use(id, fetch, (matrix) =>
        budget.spend(fitBytes(matrix, run.rank), () => {
          log(`Started ${title}.`);
          return pool.run({ matrix, recipe, run, threads });
        }),
      );
      await payloads.outcome.put(protocol.encodeOutcome(outcome));
      log(`Finished ${title}.`);
    },
  };
}
