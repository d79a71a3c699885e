import type { Queue } from 'bullmq';
import { randomUUID } from 'node:crypto';
import type { BlockVisitor } from '../../engines/cpu/blocks.js';
import type { Visit } from '../../engines/cpu/visits.js';
import type { StoredMatrix } from '../../matrix/stored.js';
import type { Address } from '../queue/address.js';
import { fieldsOf, getBytes, putBytes, type RedisHash } from '../queue/payload.js';
import type { Connection } from '../queue/connect.js';
import { guardCalls, watchWorkers, type Guard } from '../queue/guard.js';
import { PREFIX } from '../survey/protocol.js';
import type { Warn } from '../../util/warn.js';
import { concatBytes } from '../../util/bytes.js';
import { reusableBuffer } from './reusable-buffer.js';
import * as protocol from './protocol.js';

/** After this long without a reply, whatever the server has lost is sent again. */
const REVIEW_S = 2;
const JOB_OPTIONS = { removeOnComplete: true, removeOnFail: true };

const jobId = ({ fit, step, index }: protocol.BlockJob) => `${fit}-${step}-${index}`;

/** The fit's side of the queue. It takes one visit at a time. */
export class Coordinator {
  private readonly fit = randomUUID();
  private readonly hash: RedisHash;
  private readonly queue: Queue<protocol.BlockJob>;
  private readonly guard: Guard;
  private readonly checkWorkers: () => Promise<void>;
  private readonly matrices: string[] = [];
  private readonly problems = new WeakMap<BlockVisitor, number>();
  /** The problems and blocks that are in Redis. */
  private readonly sent = new Set<string>();
  private readonly pending = new Map<number, protocol.BlockJob>();
  private readonly buffers = { shared: reusableBuffer(), lines: reusableBuffer() };
  private step = 0;

  constructor(
    { redis, bullmq, version }: Connection,
    address: Address,
    warn: Warn,
    private readonly signal?: AbortSignal,
  ) {
    this.hash = protocol.hashOf(redis, this.fit);
    this.queue = new bullmq.Queue(protocol.queueName(version), {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 1 } },
    });
    // Failures reach the calls that they affect.
    this.queue.on('error', () => {});
    this.guard = guardCalls(redis, address, { warn });
    this.checkWorkers = watchWorkers(this.queue, { address, version, warn, task: 'fit' });
  }

  async spread(visitor: BlockVisitor, visit: Visit): Promise<void> {
    const { hash, guard, pending, fit } = this;
    // An interrupted fit ends its iteration here, so that it waits for nobody.
    if (this.signal?.aborted) return visitor.run(visit);
    const { shape, nnz, checksums } = visitor.problem.data as StoredMatrix;
    const contents = JSON.stringify([shape, nnz, checksums]);
    if (!this.matrices.includes(contents)) this.matrices.push(contents);
    const step = ++this.step;
    if (!this.problems.has(visitor)) this.problems.set(visitor, step);
    const [matrix, problem] = [this.matrices.indexOf(contents), this.problems.get(visitor)!];
    const common = { fit, matrix, problem, step, visit };
    pending.clear();
    for (const index of visitor.blocksOf(visit.side).keys()) {
      pending.set(index, { ...common, index });
    }

    const shared = concatBytes(visitor.sharedBy(visit.side), this.buffers.shared);
    await this.send(visitor, shared, false);
    while (pending.size > 0) {
      if (this.signal?.aborted) return visitor.run(visit, [...pending.keys()]);
      const popped = await guard(hash.redis.blpop(protocol.repliesOf(hash), REVIEW_S));
      if (popped) await this.receive(visitor, JSON.parse(popped[1]));
      else {
        await guard(hash.redis.expire(hash.key, hash.lifetime));
        await guard(this.checkWorkers());
        await this.send(visitor, shared, true);
      }
    }
    this.drop(fieldsOf(protocol.namesOf({ ...common, index: 0 }).shared, shared.length));
  }

  /** Queues the pending blocks, each as soon as its data is there. A job is never queued twice. */
  private async send(visitor: BlockVisitor, shared: Uint8Array, isReview: boolean): Promise<void> {
    const { hash, guard, sent } = this;
    if (isReview) sent.clear();
    const ready = new Set<string>();
    const keep = async (
      known: Set<string>,
      name: string,
      make: () => Promise<Uint8Array> | Uint8Array,
    ) => {
      if (known.has(name)) return;
      const isThere = isReview && (await guard(hash.redis.hexists(hash.key, name)));
      if (!isThere) await guard(putBytes(hash, name, await make()));
      known.add(name);
    };
    const problem = visitor.problem;
    for (const [index, job] of this.pending) {
      if (this.signal?.aborted) return;
      const [names, { side }] = [protocol.namesOf(job), job.visit];
      const { rank } = visitor.space.layout;
      await keep(sent, names.problem, () => protocol.encodeProblem(problem, rank));
      await keep(sent, names.block, async () => {
        const bytes = Buffer.alloc(visitor.blocksOf(side)[index].bytes);
        await problem.data.read(side === 'W' ? 0 : 1, index, bytes);
        return bytes;
      });
      await keep(ready, names.shared, () => shared);
      await keep(ready, names.lines, () =>
        concatBytes(visitor.linesOf(side, index), this.buffers.lines),
      );
      await guard(this.queue.add('block', job, { ...JOB_OPTIONS, jobId: jobId(job) }));
    }
  }

  private async receive(visitor: BlockVisitor, { step, index, error }: protocol.Reply) {
    const job = this.pending.get(index);
    if (job?.step !== step) return;
    if (error !== undefined) throw new Error(`A block failed on a worker: ${error}`);
    const { lines, result } = protocol.namesOf(job);
    const bytes = await this.guard(getBytes(this.hash, result, this.buffers.lines));
    if (!bytes) return;
    protocol.scatter(bytes, visitor.linesOf(job.visit.side, index));
    this.pending.delete(index);
    this.drop([lines, result].flatMap((name) => fieldsOf(name, bytes.length)));
  }

  /** Nothing waits for this: what it misses goes with the whole hash. */
  private drop(fields: string[]): void {
    this.hash.redis.hdel(this.hash.key, ...fields).catch(() => {});
  }

  /** Takes the fit's data and jobs out of Redis. */
  async withdraw(): Promise<void> {
    const { hash, queue, pending } = this;
    await Promise.allSettled([
      hash.redis.unlink(hash.key, protocol.repliesOf(hash)),
      ...[...pending.values()].map((job) => queue.remove(jobId(job))),
    ]);
    await queue.close().catch(() => {});
  }
}
