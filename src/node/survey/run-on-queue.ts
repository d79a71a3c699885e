import type { Queue } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch } from '../../survey/run.js';
import { toPlain } from './plain-matrix.js';
import { safeMessage, type Address } from '../queue/address.js';
import { connect, type Connection } from '../queue/connect.js';
import { guardCalls, watchWorkers, type Guard } from '../queue/guard.js';
import {
  getOutcome,
  hasOutcomes,
  jobId,
  keepMatrix,
  matrixRef,
  PREFIX,
  type JobData,
} from './protocol.js';

const POLL_MS = 200;
/** How often the jobs are checked for failure, and put back if the server has lost them. */
const REVIEW_MS = 3000;
/** How long a survey that is ending waits for its jobs to be withdrawn. */
const WITHDRAW_MS = 2000;
const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: 'fixed', delay: REVIEW_MS },
  removeOnComplete: true,
  removeOnFail: { age: 3600, count: 1000 },
};

/** The jobs whose outcomes are still to come, by id. */
type Pending = Map<string, JobData>;

/** Has the workers of a queue run a batch, but for the runs whose outcomes are already stored. */
export async function runOnQueue(batch: Batch, address: Address): Promise<void> {
  const connection = await connect(address);
  const { redis, bullmq, name, version } = connection;
  const queue = new bullmq.Queue<JobData>(name, {
    connection: redis,
    prefix: PREFIX,
    streams: { events: { maxLen: 100 } },
  });
  // Failures reach the calls that they affect.
  queue.on('error', () => {});
  const pending: Pending = new Map();
  try {
    const plain = toPlain(batch.matrix);
    const matrix = matrixRef(plain);
    for (const run of batch.runs) {
      const data = { matrix, recipe: batch.recipe, run };
      pending.set(jobId(version, data), data);
    }
    const guard = guardCalls(redis, address, batch);
    const session = { ...connection, batch, address, queue, pending, guard };
    await collect(session, true);
    await guard(dropFailed(session));
    await supervise(session, () => keepMatrix(redis, matrix, plain.buffer));
  } catch (error) {
    if (!batch.signal?.aborted) throw error;
  } finally {
    // Jobs under way cannot be removed; their outcomes are stored for the next survey.
    const withdrawn = Promise.allSettled([...pending.keys()].map((id) => queue.remove(id)));
    await Promise.race([withdrawn, sleep(WITHDRAW_MS, undefined, { ref: false })]);
    redis.disconnect();
    void queue.close().catch(() => {});
  }
}

interface Session extends Connection {
  batch: Batch;
  address: Address;
  queue: Queue<JobData>;
  pending: Pending;
  guard: Guard;
}

async function supervise(session: Session, storeMatrix: () => Promise<void>): Promise<void> {
  const { batch, address, queue, pending, guard, version } = session;
  const checkWorkers = watchWorkers(queue, { address, version, warn: batch.warn, task: 'survey' });
  while (pending.size > 0) {
    await guard(storeMatrix());
    // A job whose id is in the queue already is not added again.
    const jobs = [...pending].map(([id, data]) => ({
      name: 'fit',
      data,
      opts: { ...JOB_OPTIONS, jobId: id },
    }));
    await guard(queue.addBulk(jobs));

    const due = performance.now() + REVIEW_MS;
    while (pending.size > 0 && performance.now() < due) {
      await sleep(POLL_MS, undefined, { signal: batch.signal });
      await collect(session, false);
    }
    if (pending.size === 0) return;

    const [failed] = await guard(failedJobs(session));
    if (failed) {
      const reason = safeMessage(failed.failedReason, address);
      throw new Error(`A fit at rank ${failed.data.run.rank} failed on the workers: ${reason}`);
    }
    await guard(checkWorkers());
  }
}

/** Delivers the outcomes that are in the store. */
async function collect({ redis, batch, pending, guard }: Session, reused: boolean): Promise<void> {
  const jobs = [...pending];
  const stored = await guard(hasOutcomes(redis, [...pending.keys()]));
  for (const [id, { run }] of jobs.filter((_, k) => stored[k])) {
    const outcome = await guard(getOutcome(redis, id));
    if (!outcome) continue;
    pending.delete(id);
    await batch.deliver(run, outcome, reused);
  }
}

async function failedJobs({ queue, pending }: Session) {
  return (await queue.getFailed()).filter((job) => pending.has(job?.id ?? ''));
}

/** Gives the jobs that failed in an earlier survey another chance. */
async function dropFailed(session: Session): Promise<void> {
  for (const { id } of await failedJobs(session)) await session.queue.remove(id!);
}
