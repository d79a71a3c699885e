import { setTimeout as sleep } from 'node:timers/promises';
import { visitingBlocks, type Spread } from '../../engines/cpu/blocks.js';
import { OPTION_CHECKS } from '../../fit/options.js';
import type { FactorizeOptions } from '../../fit/types.js';
import { isStored, type StoredMatrix } from '../../matrix/stored.js';
import { checkOptions } from '../../util/option-checks.js';
import { warnTo } from '../../util/warn.js';
import { MemoryBudget } from '../survey/capacity.js';
import { parseAddress } from '../queue/address.js';
import { connect } from '../queue/connect.js';
import { Coordinator } from './coordinator.js';

/** How long a fit that is ending waits for its data to be withdrawn. */
const WITHDRAW_MS = 2000;

export interface QueueOptions extends Pick<FactorizeOptions, 'onWarning' | 'onDiagnostic'> {
  /** A `redis://` URL. */
  queue: string;
  /** Once it aborts, blocks are visited on this machine. Give the fit the same signal. */
  signal?: AbortSignal;
}

/**
 * Gives `use` the matrix in a form whose fits run on the `tfjs-nmf worker` processes of a queue.
 * The result is that of a local fit, bit for bit.
 *
 * ```js
 * const result = await withQueue(matrix, { queue }, (V) => factorize(V, { rank: 20 }));
 * ```
 */
export async function withQueue<Matrix extends StoredMatrix, Result>(
  matrix: Matrix,
  options: QueueOptions,
  use: (matrix: Matrix) => Promise<Result>,
): Promise<Result> {
  if (!isStored(matrix)) throw new TypeError('A queue needs a matrix on disk, from openMatrix.');
  const { queue, ...rest } = { ...options };
  const address = parseAddress(queue);
  const { signal, onWarning, onDiagnostic } = OPTION_CHECKS;
  checkOptions(rest, { signal, onWarning, onDiagnostic });
  const connection = await connect(address);
  const coordinator = new Coordinator(connection, address, warnTo(rest), rest.signal);
  const oneAtATime = new MemoryBudget(1);
  let isOpen = true;
  const spread: Spread = (visitor, visit) =>
    oneAtATime.spend(1, () => (isOpen ? coordinator.spread(visitor, visit) : visitor.run(visit)));
  try {
    return await use({ ...matrix, visiting: visitingBlocks(spread) });
  } finally {
    isOpen = false;
    await Promise.race([coordinator.withdraw(), sleep(WITHDRAW_MS, undefined, { ref: false })]);
    connection.redis.disconnect();
  }
}
