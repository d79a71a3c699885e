import type { Batch } from '../../survey/run.js';
import { spareThreads, usableCores, usableMemory } from '../../util/machine.js';
import { fitBytes, fitsAtOnce } from './capacity.js';
import { toPlain } from './plain-matrix.js';
import { Pool } from './pool.js';

/** Runs a batch in `workers` threads: by default one a core, or as many as memory allows. */
export async function runOnCores(batch: Batch, workers?: number): Promise<void> {
  const { recipe, runs, signal, deliver } = batch;
  const matrix = toPlain(batch.matrix);
  const highestRank = runs.reduce((most, { rank }) => Math.max(most, rank), 0);
  const bytes = fitBytes(matrix, highestRank);
  const wanted = workers ?? fitsAtOnce(batch.threads ?? 1, usableMemory(), bytes);
  // Under a limit on virtual memory, a thread with TF.js in it counts as two.
  const concurrency = Math.min(wanted, runs.length, Math.max(Math.floor(spareThreads() / 2), 1));
  // Cores for which there is no memory can still help with the fits that there are.
  const threads =
    batch.threads ?? (workers ? 1 : Math.min(Math.floor(usableCores() / concurrency), 16));

  if (signal?.aborted) return;
  const pool = new Pool();
  const stop = () => void pool.close();
  signal?.addEventListener('abort', stop);
  const waiting = runs.values();
  const failures: unknown[] = [];
  const runWaiting = async () => {
    try {
      for (const run of waiting) {
        const outcome = await pool.run({ matrix, recipe, run, threads });
        await deliver(run, outcome);
      }
    } catch (error) {
      if (!signal?.aborted) failures.push(error);
      stop();
    }
  };
  await Promise.all(Array.from({ length: concurrency }, runWaiting));
  signal?.removeEventListener('abort', stop);
  await pool.close();
  if (failures.length > 0) throw failures[0];
}
