import type { Job } from 'bullmq';
import type { Redis } from 'ioredis';
import { once } from 'node:events';
import { safeMessage, type Address } from './address.js';
import { connect, PREFIX, queueVersion, RECONNECT_MS } from './connect.js';
import { MissingPayloadError } from './payload.js';
import { WORKER_DIED, type Failure } from './retry.js';
import { sessionOf, type Session } from './session.js';

// Fits are in other threads and blocks take turns, so this thread renews its locks on time, and
// they can be short. A job whose lock lapses goes to another worker, which reports the death.
const LOCKS = { lockDuration: 8000, lockRenewTime: 2000, stalledInterval: 2000 };

export type Log = (line: string) => void;
export type JobContext = { redis: Redis; session: Session; title: string };

/** Does one kind of job. */
export interface Handler<Data = unknown> {
  queueName: string;
  concurrency: number;
  /** Stores the job's output. A RangeError is about the problem itself, and is not retried. */
  work(data: Data, context: JobContext): Promise<void>;
}

/** Does jobs until `signal` aborts, and finishes those under way. The first handler is for fits. */
export async function serveQueue(
  address: Address,
  handlers: Handler[],
  { signal, log }: { signal: AbortSignal; log: Log },
): Promise<void> {
  const { redis: control, bullmq } = await connect(address);
  // Data has a connection of its own, so that the renewal of a lock never waits behind it.
  const { redis } = await connect(address).catch((error) => {
    control.disconnect();
    throw error;
  });

  const attempt = async (handler: Handler, job: Job<{ session: string; data: unknown }>) => {
    const session = sessionOf(redis, job.data.session);
    let failure: Failure | undefined;
    try {
      if (job.stalledCounter > 0) failure = WORKER_DIED;
      else await handler.work(job.data.data, { redis, session, title: job.name });
    } catch (error) {
      // A session that still wants the job will find it gone, and send its inputs again.
      if (error instanceof MissingPayloadError) return;
      failure = { reason: safeMessage(error, address), isFinal: error instanceof RangeError };
      log(`Failed ${job.name}: ${failure.reason}`);
    }
    await session.reply({ id: job.id!, failure });
  };
  const options = { connection: control, prefix: PREFIX, runRetryDelay: RECONNECT_MS, ...LOCKS };
  const workers = handlers.map(({ queueName, concurrency }, k) => {
    const run = (job: Job) => attempt(handlers[k], job);
    return new bullmq.Worker(queueName, run, { ...options, concurrency });
  });

  // An outage repeats its error every second.
  const said = new Set<string>();
  const onError = (error: Error) => {
    const message = safeMessage(error, address);
    if (!said.has(message)) log(`Trouble with ${address.label}, trying again: ${message}`);
    said.add(message);
  };
  for (const worker of workers) worker.on('error', onError);
  control.on('ready', () => {
    said.clear();
    log(`Connected to ${address.label} again.`);
  });
  const source = `tfjs-nmf ${queueVersion()} from ${address.label}`;
  log(`Waiting for fits of ${source}, ${handlers[0].concurrency} at a time.`);

  if (!signal.aborted) await once(signal, 'abort');
  // With no server to store them in, the jobs under way are not worth waiting for.
  const lost = control.status === 'ready' && new Promise((done) => control.once('close', done));
  await Promise.race([Promise.all(workers.map((worker) => worker.close(!lost))), lost]);
  control.disconnect();
  redis.disconnect();
}
