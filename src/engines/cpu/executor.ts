import type { Side } from '../../matrix/sides.js';
import type { AnyProblem } from './open.js';
import type { ThreadPool } from './thread-pool.js';
import type { Action, Workspace } from './workspace.js';

/** One pass of a half-step, over some or all of a side's lines. */
export interface Operation {
  side: Side;
  action: Action;
}

/** Gives the function that does an operation to all of a side's lines. */
export type MakeExecutor = (
  problem: AnyProblem,
  space: Workspace,
  pool: ThreadPool,
) => (operation: Operation) => Promise<void>;

export const memoryExecutor: MakeExecutor = (_problem, space, pool) => (it) =>
  pool.run(space.process(it.side, it.action));
