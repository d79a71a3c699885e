import type { BlockMatrix } from '../../matrix/blocks.js';
import { storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, HostMatrix } from '../../matrix/types.js';
import { showBytes, usableCores } from '../../util/machine.js';
import type { Problem } from '../engine.js';
import { planLayout } from './layout.js';
import { MAX_BYTES, ThreadPool } from './thread-pool.js';
import { describe, upload } from './upload.js';
import { Workspace } from './workspace.js';

/** Multiply-adds in one pass for which one more thread is worth starting. */
const WORK_PER_THREAD = 1e6;
const MAX_DEFAULT_THREADS = 16;

export type AnyProblem = Problem<HostMatrix | BlockMatrix>;

export function threadsFor(entries: number, rank: number): number {
  const worthwhile = Math.ceil((entries * rank) / WORK_PER_THREAD);
  return Math.max(1, Math.min(usableCores(), MAX_DEFAULT_THREADS, worthwhile));
}

/** A pool whose memory holds the problem, but for data in blocks. The caller releases the pool. */
export async function openWorkspace(problem: AnyProblem, rank: number, threads?: number) {
  threads ??= threadsFor(storageOf(problem.data as AnyMatrix).entries, rank);
  const layout = planLayout(problem, rank, threads);
  if (layout.bytes > MAX_BYTES) {
    throw new RangeError(
      `This fit needs ${showBytes(layout.bytes)}, and the limit of WebAssembly ` +
        `memory is ${showBytes(MAX_BYTES)}. Lower the rank, or fit the data in batches.`,
    );
  }
  const pool = await ThreadPool.acquire(layout);
  const { buffer } = pool.memory;
  try {
    if (problem.storage === 'disk') describe(buffer, layout, problem);
    else await pool.run(upload(buffer, layout, problem as Problem));
  } catch (error) {
    pool.release();
    throw error;
  }
  return { space: new Workspace(buffer, layout), pool };
}
