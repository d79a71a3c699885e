import type { Redis } from 'ioredis';
import { tmpdir } from 'node:os';
import { BlockVisitor } from '../../engines/cpu/blocks.js';
import { openWorkspace } from '../../engines/cpu/open.js';
import { readFully, ScratchFile } from '../disk/scratch.js';
import { MemoryBudget } from '../survey/capacity.js';
import { fieldsOf, getBytes, putBytes, type RedisHash } from '../queue/payload.js';
import { IdleCache } from '../queue/idle-cache.js';
import { checkBlock } from './check-block.js';
import * as protocol from './protocol.js';

const IDLE_MS = 60_000;

/** The job's data is not in Redis: it was done already, its fit has ended, or it will come again. */
class MissingPayloadError extends Error {}

async function fetch(hash: RedisHash, name: string): Promise<Buffer> {
  return (await getBytes(hash, name)) ?? Promise.reject(new MissingPayloadError());
}

/** The blocks of a fit that this worker has checked, in a file with no name to change it by. */
async function openBlockCache() {
  return { file: await ScratchFile.create(tmpdir()), offsets: new Map<string, number>() };
}

async function openFit(bytes: Buffer, threads: number) {
  /** The visit whose shared parts are in the memory, and the source of the block in hand. */
  const state: { step?: number; read?(into: Uint8Array): Promise<boolean> } = {};
  const { problem, rank } = protocol.decodeProblem(bytes, async (_axis, _index, into) => {
    if (!(await state.read!(into))) throw new Error(`A block kept in ${tmpdir()} was cut short.`);
  });
  const { space, team } = await openWorkspace(problem, rank, threads);
  return {
    state,
    team,
    shape: problem.data.shape,
    visitor: new BlockVisitor(problem, space, team),
  };
}

type BlockCache = Awaited<ReturnType<typeof openBlockCache>>;
type OpenFit = Awaited<ReturnType<typeof openFit>>;

/** Visits blocks, one at a time on all its threads. The kernels leave turns for renewing locks. */
export class BlockWorker {
  private readonly cache = new IdleCache<BlockCache>(10 * IDLE_MS, ({ file }) => file.close());
  private readonly fits = new IdleCache<OpenFit>(IDLE_MS, ({ team }) => team.release());
  private readonly oneAtATime = new MemoryBudget(1);

  constructor(
    private readonly redis: Redis,
    private readonly threads: number,
    private readonly log: (line: string) => void,
    private readonly explain: (error: unknown) => string,
  ) {}

  async work(job: protocol.BlockJob): Promise<void> {
    const { redis } = this;
    const hash = protocol.hashOf(redis, job.fit);
    const names = protocol.namesOf(job);
    const reply: protocol.Reply = { step: job.step, index: job.index };
    const open = async () => {
      const fit = await openFit(await fetch(hash, names.problem), this.threads);
      this.log(`Joined the fit of a ${fit.shape.join('×')} matrix.`);
      return fit;
    };
    let result: Buffer | undefined;
    try {
      result = await this.fits.use(`${job.fit} ${job.problem}`, open, (fit) =>
        this.cache.use(job.fit, openBlockCache, (cache) => this.visit(job, hash, fit, cache)),
      );
      await putBytes(hash, names.result, result);
    } catch (error) {
      if (error instanceof MissingPayloadError) return;
      reply.error = this.explain(error);
      this.log(`Failed a block: ${reply.error}`);
    }
    const replies = protocol.repliesOf(hash);
    const [isWanted, , , isAlive] = await Promise.all([
      redis.hexists(hash.key, names.lines),
      redis.rpush(replies, JSON.stringify(reply)),
      redis.expire(replies, hash.lifetime),
      // Asked last: a fit that is still there will take the reply with it when it ends.
      redis.hexists(hash.key, names.problem),
    ]);
    if (!isWanted) await redis.hdel(hash.key, ...fieldsOf(names.result, result?.length ?? 0));
    if (!isAlive) await redis.del(replies);
  }

  private async visit(job: protocol.BlockJob, hash: RedisHash, fit: OpenFit, cache: BlockCache) {
    const { visit, index, step } = job;
    const { visitor, state, shape } = fit;
    const names = protocol.namesOf(job);
    const lines = await fetch(hash, names.lines);
    if (!cache.offsets.has(names.block)) {
      const bytes = await fetch(hash, names.block);
      checkBlock(visitor.blocksOf(visit.side)[index], bytes, shape[visit.side === 'W' ? 1 : 0]);
      cache.offsets.set(names.block, await cache.file.append(bytes));
    }
    return this.oneAtATime.spend(1, async () => {
      if (state.step !== step) {
        protocol.scatter(await fetch(hash, names.shared), visitor.sharedBy(visit.side));
        state.step = step;
      }
      protocol.scatter(lines, visitor.linesOf(visit.side, index));
      state.read = (into) => readFully(cache.file.handle, into, cache.offsets.get(names.block)!);
      await visitor.run(visit, [index]);
      return Buffer.concat(visitor.linesOf(visit.side, index));
    });
  }
}
