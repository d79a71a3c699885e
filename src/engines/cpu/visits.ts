import type { Side } from '../../matrix/sides.js';
import type { AnyProblem } from './open.js';
import type { ThreadPool } from './thread-pool.js';
import type { Action, Workspace } from './workspace.js';

/** One pass of a half-step, over some or all of a side's lines. */
export interface Visit {
  side: Side;
  action: Action;
}

/** Gives the function that visits all of a side's lines. */
export type Visiting = (
  problem: AnyProblem,
  space: Workspace,
  pool: ThreadPool,
) => (visit: Visit) => Promise<void>;

export const visitingMemory: Visiting = (_problem, space, pool) => (it) =>
  pool.run(space.visit(it.side, it.action));
