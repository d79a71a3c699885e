import type { Redis } from 'ioredis';
import { tmpdir } from 'node:os';
import { BlockVisitor } from '../../engines/cpu/blocks.js';
import { openWorkspace } from '../../engines/cpu/open.js';
import { readFully, ScratchFile } from '../disk/scratch.js';
import { MemoryBudget } from '../survey/capacity.js';
import { fieldsOf, getBytes, putBytes, type Shelf } from '../survey/queue/chunks.js';
import { IdleCache } from '../survey/queue/idle-cache.js';
import { checkBlock } from './check-block.js';
import * as protocol from './protocol.js';

const IDLE_MS = 60_000;

/** The job's data is not in Redis: it was done already, its fit has ended, or it will come again. */
class Gone extends Error {}

async function fetch(shelf: Shelf, name: string): Promise<Buffer> {
  return (await getBytes(shelf, name)) ?? Promise.reject(new Gone());
}

/** The blocks of a fit that this worker has checked, in a file with no name to change it by. */
async function openCopies() {
  return { file: await ScratchFile.create(tmpdir()), offsets: new Map<string, number>() };
}

async function openBench(bytes: Buffer, threads: number) {
  /** The visit whose shared parts are in the memory, and the source of the block in hand. */
  const state: { turn?: number; read?(into: Uint8Array): Promise<boolean> } = {};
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

type Copies = Awaited<ReturnType<typeof openCopies>>;
type Bench = Awaited<ReturnType<typeof openBench>>;

/** Visits blocks, one at a time on all its threads. The kernels leave turns for renewing locks. */
export class BlockWorker {
  private readonly copies = new IdleCache<Copies>(10 * IDLE_MS, ({ file }) => file.close());
  private readonly benches = new IdleCache<Bench>(IDLE_MS, ({ team }) => team.release());
  private readonly oneAtATime = new MemoryBudget(1);

  constructor(
    private readonly redis: Redis,
    private readonly threads: number,
    private readonly log: (line: string) => void,
    private readonly explain: (error: unknown) => string,
  ) {}

  async work(job: protocol.BlockJob): Promise<void> {
    const { redis } = this;
    const shelf = protocol.shelfOf(redis, job.fit);
    const names = protocol.namesOf(job);
    const reply: protocol.Reply = { turn: job.turn, index: job.index };
    const open = async () => {
      const bench = await openBench(await fetch(shelf, names.problem), this.threads);
      this.log(`Joined the fit of a ${bench.shape.join('×')} matrix.`);
      return bench;
    };
    let result: Buffer | undefined;
    try {
      result = await this.benches.use(`${job.fit} ${job.problem}`, open, (bench) =>
        this.copies.use(job.fit, openCopies, (copies) => this.visit(job, shelf, bench, copies)),
      );
      await putBytes(shelf, names.result, result);
    } catch (error) {
      if (error instanceof Gone) return;
      reply.error = this.explain(error);
      this.log(`Failed a block: ${reply.error}`);
    }
    const replies = protocol.repliesOf(shelf);
    const [isWanted, , , isAlive] = await Promise.all([
      redis.hexists(shelf.key, names.lines),
      redis.rpush(replies, JSON.stringify(reply)),
      redis.expire(replies, shelf.lifetime),
      // Asked last: a fit that is still there will take the reply with it when it ends.
      redis.hexists(shelf.key, names.problem),
    ]);
    if (!isWanted) await redis.hdel(shelf.key, ...fieldsOf(names.result, result?.length ?? 0));
    if (!isAlive) await redis.del(replies);
  }

  private async visit(job: protocol.BlockJob, shelf: Shelf, bench: Bench, copies: Copies) {
    const { visit, index, turn } = job;
    const { visitor, state, shape } = bench;
    const names = protocol.namesOf(job);
    const lines = await fetch(shelf, names.lines);
    if (!copies.offsets.has(names.block)) {
      const bytes = await fetch(shelf, names.block);
      checkBlock(visitor.blocksOf(visit.side)[index], bytes, shape[visit.side === 'W' ? 1 : 0]);
      copies.offsets.set(names.block, await copies.file.append(bytes));
    }
    return this.oneAtATime.spend(1, async () => {
      if (state.turn !== turn) {
        protocol.scatter(await fetch(shelf, names.shared), visitor.sharedBy(visit.side));
        state.turn = turn;
      }
      protocol.scatter(lines, visitor.linesOf(visit.side, index));
      state.read = (into) => readFully(copies.file.handle, into, copies.offsets.get(names.block)!);
      await visitor.run(visit, [index]);
      return Buffer.concat(visitor.linesOf(visit.side, index));
    });
  }
}
