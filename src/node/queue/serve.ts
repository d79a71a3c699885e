import { once } from 'node:events';
import type { Job } from 'bullmq';
import { usableCores, usableMemory } from '../../util/machine.js';
import { BlockWorker } from '../spread/block-worker.js';
import { queueName, type BlockJob } from '../spread/protocol.js';
import type { PlainMatrix } from '../survey/plain-matrix.js';
import { fitBytes, fitsAtOnce, MemoryBudget } from '../survey/capacity.js';
import { Pool } from '../survey/pool.js';
import { safeMessage, type Address } from './address.js';
import { connect, RETRY_MS } from './connect.js';
import { IdleCache } from './idle-cache.js';
import { fetchMatrix, hasOutcomes, putOutcome, PREFIX, type JobData } from '../survey/protocol.js';

const MATRIX_IDLE_MS = 10 * 60_000;
/** One block's data travels while another is visited. */
const BLOCKS_IN_HAND = 2;

// Fits are in other threads and blocks take turns, so this thread renews its locks on time, and
// they can be short. A job whose lock lapses goes back in the queue.
const RECOVERY = {
  lockDuration: 8000,
  lockRenewTime: 2000,
  stalledInterval: 2000,
  maxStalledCount: 3,
  runRetryDelay: RETRY_MS,
};

export interface Service {
  /** How many fits run at once. Default: one per core, as memory allows. */
  workers?: number;
  /** Threads for each fit. */
  threads: number;
  /** Ends the service once the fits under way are stored. */
  signal: AbortSignal;
  log(line: string): void;
}

/** Runs the jobs of any survey or fit on the queue, until told to stop. */
export async function serveQueue(address: Address, service: Service): Promise<void> {
  const { threads, signal, log } = service;
  const { redis, bullmq, name, version } = await connect(address);
  // Data has a connection of its own, so that the renewal of a lock never waits behind it.
  const { redis: payloads } = await connect(address).catch((error) => {
    redis.disconnect();
    throw error;
  });
  // The size of a fit is known only when its job comes, so large ones wait for each other.
  const memory = service.workers ? Infinity : usableMemory();
  const workers = service.workers ?? fitsAtOnce(threads, memory);
  const budget = new MemoryBudget(memory);
  const pool = new Pool();
  const cache = new IdleCache<PlainMatrix>(MATRIX_IDLE_MS);

  const work = async (id: string, { matrix: ref, recipe, run }: JobData) => {
    const fetch = async () => {
      const matrix = await fetchMatrix(payloads, ref);
      log(`Fetched a ${ref.shape.join('×')} matrix.`);
      return matrix;
    };
    const [isDone] = await hasOutcomes(payloads, [id]);
    if (isDone) return;
    const title = `rank ${run.rank}, ${run.kind} ${run.index + 1}`;
    try {
      const outcome = await cache.use(ref.id, fetch, (matrix) =>
        budget.spend(fitBytes(matrix, run.rank), () => {
          log(`Started ${title}.`);
          return pool.run({ matrix, recipe, run, threads });
        }),
      );
      await putOutcome(payloads, id, outcome);
      log(`Finished ${title}.`);
    } catch (error) {
      const message = safeMessage(error, address);
      log(`Failed ${title}: ${message}`);
      // A RangeError is about the problem itself, so every attempt would end the same way.
      throw error instanceof RangeError
        ? new bullmq.UnrecoverableError(message)
        : new Error(message);
    }
  };
  const serve = <Data>(
    queue: string,
    concurrency: number,
    run: (job: Job<Data>) => Promise<void>,
  ) =>
    new bullmq.Worker<Data>(queue, run, {
      connection: redis,
      prefix: PREFIX,
      concurrency,
      ...RECOVERY,
    });
  const blockThreads = service.workers ? workers * threads : Math.max(usableCores(), threads);
  const blocks = new BlockWorker(payloads, blockThreads, log, (error) =>
    safeMessage(error, address),
  );
  const servers = [
    serve<JobData>(name, workers, (job) => work(job.id!, job.data)),
    serve<BlockJob>(queueName(version), BLOCKS_IN_HAND, (job) => blocks.work(job.data)),
  ];

  // An outage repeats its error every second.
  const said = new Set<string>();
  const onError = (error: Error) => {
    const message = safeMessage(error, address);
    if (!said.has(message)) log(`Trouble with ${address.label}, trying again: ${message}`);
    said.add(message);
  };
  for (const server of servers) server.on('error', onError);
  redis.on('ready', () => {
    said.clear();
    log(`Connected to ${address.label} again.`);
  });
  log(`Waiting for fits of tfjs-nmf ${version} from ${address.label}, ${workers} at a time.`);

  if (!signal.aborted) await once(signal, 'abort');
  // With no server to store them in, the fits under way are not worth waiting for.
  const lost = redis.status === 'ready' && new Promise((resolve) => redis.once('close', resolve));
  await Promise.race([Promise.all(servers.map((server) => server.close(!lost))), lost]);
  await pool.close();
  redis.disconnect();
  payloads.disconnect();
}
