import type { Solver } from '../../../options/table.js';
import type { HostMatrix } from '../../../matrix/types.js';
import type {
  NMFWorker,
  WorkerFactorization,
  WorkerFactorizeOptions,
  WorkerProgress,
} from '../../../worker/index.js';

export interface Lane {
  solver: Solver;
  points: Omit<WorkerProgress, 'factors' | 'restart'>[];
  /** The time that all its starts have had. */
  seconds?: number;
  result?: WorkerFactorization;
}

/**
 * Fits with each lane's solver from the same start. Only one computes at a time, so their times
 * are fair, and it is always the one that has had the least time, so they advance together.
 */
export async function race(
  worker: NMFWorker,
  V: HostMatrix,
  options: WorkerFactorizeOptions,
  lanes: Lane[],
  watch: (lane: Lane, progress: WorkerProgress) => unknown,
): Promise<void> {
  const queue: { seconds: number; go: () => void }[] = [];
  const turn = (seconds: number) => new Promise<void>((go) => queue.push({ seconds, go }));
  const next = () =>
    queue
      .sort((a, b) => a.seconds - b.seconds)
      .shift()
      ?.go();

  const fits = lanes.map(async (lane) => {
    /** Each start's points. The lane shows those of the start that leads. */
    const starts: Lane['points'][] = [];
    await turn(0);
    lane.result = await worker
      .factorize(V, {
        ...options,
        solver: lane.solver,
        async onIteration(progress) {
          const { iteration, cost, seconds, restart } = progress;
          const points = (starts[restart] ??= []);
          if (cost < (lane.points.at(-1)?.cost ?? Infinity)) lane.points = points;
          lane.seconds = seconds;
          points.push({ iteration, cost, seconds });
          if (lane.points === points) await watch(lane, progress);
          const waiting = turn(seconds);
          next();
          await waiting;
        },
      })
      .finally(next);
  });
  next();
  const failure = (await Promise.allSettled(fits)).find(({ status }) => status === 'rejected');
  if (failure) throw (failure as PromiseRejectedResult).reason;
}
