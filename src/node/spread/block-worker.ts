import { tmpdir } from 'node:os';
import { BlockExecutor } from '../../engines/cpu/blocks.js';
import { openWorkspace } from '../../engines/cpu/open.js';
import { axisOf } from '../../matrix/sides.js';
import { readFully, ScratchFile } from '../disk/scratch.js';
import { IdleCache } from '../queue/idle-cache.js';
import type { Handler, JobContext, Log } from '../queue/serve.js';
import type { Session } from '../queue/session.js';
import { MemoryBudget } from '../survey/capacity.js';
import { checkBlock } from './check-block.js';
import * as protocol from './protocol.js';

const IDLE_MS = 60_000;

/** The blocks of a fit that this worker has checked, in a file with no name to change it by. */
async function openBlockCache() {
  return { file: await ScratchFile.create(tmpdir()), offsets: new Map<string, number>() };
}

async function openFit(bytes: Buffer, threads: number) {
  /** The operation whose shared parts are in the memory, and the source of the block in hand. */
  const state: { step?: number; read?(into: Uint8Array): Promise<boolean> } = {};
  const { problem, rank } = protocol.decodeProblem(bytes, async (_axis, _index, into) => {
    if (!(await state.read!(into))) throw new Error(`A block kept in ${tmpdir()} was cut short.`);
  });
  const { space, pool } = await openWorkspace(problem, rank, threads);
  return { state, pool, executor: new BlockExecutor(problem, space, pool) };
}

type BlockCache = Awaited<ReturnType<typeof openBlockCache>>;
type OpenFit = Awaited<ReturnType<typeof openFit>>;

/** Works on blocks, one at a time on all its threads. The kernels yield, so locks are renewed. */
export class BlockWorker implements Handler<protocol.BlockJob> {
  readonly queueName = protocol.queueName();
  /** One block's data travels while another is worked on. */
  readonly concurrency = 2;
  private readonly caches = new IdleCache<BlockCache>(10 * IDLE_MS, ({ file }) => file.close());
  private readonly fits = new IdleCache<OpenFit>(IDLE_MS, ({ pool }) => pool.release());
  private readonly oneAtATime = new MemoryBudget(1);

  constructor(
    private readonly threads: number,
    private readonly log: Log,
  ) {}

  async work(job: protocol.BlockJob, { session }: JobContext): Promise<void> {
    const payloads = protocol.payloadsOf(session, job);
    const open = async () => {
      const fit = await openFit(await payloads.problem.getOrThrow(), this.threads);
      this.log(`Joined the fit of a ${fit.executor.problem.data.shape.join('×')} matrix.`);
      return fit;
    };
    const result = await this.fits.use(`${session.id} ${job.problem}`, open, (fit) =>
      this.caches.use(session.id, openBlockCache, (cache) =>
        this.process(job, session, fit, cache),
      ),
    );
    await payloads.result.put(result);
  }

  private async process(job: protocol.BlockJob, session: Session, fit: OpenFit, cache: BlockCache) {
    const { operation, index, step } = job;
    const { executor, state } = fit;
    const payloads = protocol.payloadsOf(session, job);
    const { name } = payloads.block;
    const lines = await payloads.lines.getOrThrow();
    if (!cache.offsets.has(name)) {
      const bytes = await payloads.block.getOrThrow();
      const { shape } = executor.problem.data;
      checkBlock(executor.blocksOf(operation.side)[index], bytes, shape, axisOf(operation.side));
      cache.offsets.set(name, await cache.file.append(bytes));
    }
    return this.oneAtATime.spend(1, async () => {
      if (state.step !== step) {
        protocol.scatter(await payloads.shared.getOrThrow(), executor.sharedBy(operation.side));
        state.step = step;
      }
      protocol.scatter(lines, executor.linesOf(operation.side, index));
      state.read = (into) => readFully(cache.file.handle, into, cache.offsets.get(name)!);
      await executor.run(operation, [index]);
      return Buffer.concat(executor.linesOf(operation.side, index));
    });
  }
}
