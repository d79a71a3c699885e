import type { Side } from '../engine.js';
import type { AnyProblem } from './open.js';
import type { ThreadPool } from './thread-pool.js';
import type { Action, Workspace } from './workspace.js';

/** One pass of a half-step, over some or all of a side's lines. */
export interface Visit {
  side: Side;
  action: Action;
  epsilon?: number;
  alpha?: number;
}

/** Gives the function that visits all of a side's lines. */
export type Visiting = (
  problem: AnyProblem,
  space: Workspace,
  pool: ThreadPool,
) => (visit: Visit) => Promise<void>;

export const visitingMemory: Visiting = (_problem, space, pool) => (it) =>
  pool.run(space.visit(it.side, it.action, it.epsilon, it.alpha));
