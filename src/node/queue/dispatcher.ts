import type { Queue } from 'bullmq';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PREFIX, type Connection } from './connect.js';
import { reusableBuffer, type Allocate, type Payload } from './payload.js';
import { checkRetry, DATA_LOST, type Failure } from './retry.js';
import { sessionOf, type Session } from './session.js';
import { guardCalls, watchWorkers, type Caller, type Guard } from './watch.js';

export interface Job {
  id: string;
  title: string;
  data: unknown;
  /** What the worker reads, each with the way to make its bytes, should Redis lack them. */
  inputs: [Payload, (allocate: Allocate) => Uint8Array | Promise<Uint8Array>][];
  output: Payload;
  /** Takes the output, once. Its memory is used again afterwards. */
  receive(bytes: Buffer, isReused: boolean): void | Promise<void>;
}

/** `attempt` counts from 0, and is the place in `failures` of the one under way. */
type PendingJob = Job & { attempt: number; failures: Failure[] };

/** How often the jobs are checked, and those that have failed are sent again. */
const REVIEW_MS = 2000;
/** How long a survey or fit that is ending waits for its jobs and data to be withdrawn. */
const WITHDRAW_MS = 3000;

/** Has the workers of a queue do batches of jobs, one batch at a time. */
export class Dispatcher {
  readonly session: Session;
  private readonly queue: Queue;
  private readonly guard: Guard;
  private readonly checkWorkers: () => Promise<void>;
  private readonly allocate = reusableBuffer();
  /** The inputs that Redis is taken to hold, until a job that needs them fails. */
  private readonly sent = new Map<string, Payload>();
  private pending = new Map<string, PendingJob>();

  constructor(
    private readonly connection: Connection,
    private readonly caller: Caller,
  ) {
    this.session = sessionOf(connection.redis, randomUUID());
    this.queue = new connection.bullmq.Queue(caller.queueName, {
      connection: connection.redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 1 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // Failures reach the calls that they affect.
    this.queue.on('error', () => {});
    this.guard = guardCalls(connection, caller);
    this.checkWorkers = watchWorkers(this.queue, connection, caller);
  }

  /** Ends early at an abort. With `reuse`, it starts from what earlier sessions left in Redis. */
  async run(batch: Job[], { reuse = false } = {}): Promise<void> {
    const jobs = batch.map((job) => ({ ...job, attempt: 0, failures: [] }));
    this.pending = new Map(jobs.map((job) => [job.id, job]));
    try {
      await (reuse ? this.resubmit(await this.collect(jobs, true)) : this.submit(jobs, false));
      while (this.pending.size > 0) {
        const due = performance.now() + REVIEW_MS;
        while (this.pending.size > 0 && performance.now() < due) await this.takeReply(true);
        if (this.pending.size > 0) await this.review();
      }
    } catch (error) {
      if (!this.caller.signal?.aborted) throw error;
    }
  }

  /** Removes an input that no job will read again. */
  release({ name }: Payload): void {
    this.sent.get(name)?.remove();
    this.sent.delete(name);
  }

  /** Withdraws the session's data and jobs, but for those under way, and disconnects. */
  async close(): Promise<void> {
    const removals = [...this.pending.keys()].map((id) => this.queue.remove(id));
    const withdrawn = Promise.allSettled([this.session.close(), ...removals]);
    await Promise.race([withdrawn, sleep(WITHDRAW_MS, undefined, { ref: false })]);
    this.connection.redis.disconnect();
    void this.queue.close().catch(() => {});
  }

  /** Queues each job as soon as its inputs are in Redis. It renews the session even with none. */
  private async submit(jobs: Job[], mayBeStored: boolean): Promise<void> {
    const { guard, queue, session, sent } = this;
    const ready: Parameters<Queue['addBulk']>[0] = [];
    const flush = () => guard(Promise.all([session.keepOpen(), queue.addBulk(ready.splice(0))]));
    for (const { id, title, data, inputs } of jobs) {
      for (const [payload, makeBytes] of inputs.filter(([{ name }]) => !sent.has(name))) {
        if (ready.length > 0) await flush();
        const isStored = mayBeStored && (await guard(payload.exists()));
        if (!isStored) await guard(payload.put(await makeBytes(this.allocate)));
        sent.set(payload.name, payload);
      }
      ready.push({ name: title, data: { session: session.id, data }, opts: { jobId: id } });
    }
    await flush();
  }

  /** Replaces what is left of the jobs, and sends those of their inputs that Redis lacks. */
  private async resubmit(jobs: Job[]): Promise<void> {
    for (const [{ name }] of jobs.flatMap(({ inputs }) => inputs)) this.sent.delete(name);
    await this.guard(Promise.all(jobs.map(({ id }) => this.queue.remove(id))));
    await this.submit(jobs, true);
  }

  private async takeReply(mayWait: boolean): Promise<boolean> {
    const reply = await this.guard(this.session.nextReply(mayWait));
    const job = reply && this.pending.get(reply.id);
    if (job) await (reply.failure ? this.fail(job, reply.failure) : this.receive(job, false));
    return reply !== null;
  }

  private fail(job: PendingJob, failure: Failure): void {
    job.failures[job.attempt] ??= failure;
    checkRetry(job.title, job.failures);
  }

  private async receive(job: Job, isReused: boolean): Promise<void> {
    const bytes = await this.guard(job.output.get(this.allocate));
    if (!bytes) return;
    await job.receive(bytes, isReused);
    this.pending.delete(job.id);
  }

  /** Receives the outputs that are stored, and gives the jobs that are still pending. */
  private async collect(jobs: PendingJob[], isReused: boolean): Promise<PendingJob[]> {
    const isStored = await this.guard(Promise.all(jobs.map(({ output }) => output.exists())));
    for (const job of jobs.filter((_, k) => isStored[k])) await this.receive(job, isReused);
    return jobs.filter(({ id }) => this.pending.has(id));
  }

  /** Retries the jobs that have left the queue without an output. */
  private async review(): Promise<void> {
    const queued = new Set(await this.guard(this.queue.getRanges(['wait', 'active'], 0, -1)));
    // A worker replies before its job leaves the queue, so one that left in silence was lost.
    while (await this.takeReply(false));
    const gone = [...this.pending.values()].filter(({ id }) => !queued.has(id));
    const failed = await this.collect(gone, false);
    for (const job of failed) this.fail(job, DATA_LOST);
    for (const job of failed) job.attempt++;
    await this.resubmit(failed);
    if (this.pending.size > 0) await this.guard(this.checkWorkers());
  }
}
