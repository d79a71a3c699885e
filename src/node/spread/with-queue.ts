import { blockExecutor, type Spread } from '../../engines/cpu/blocks.js';
import type { FactorizeOptions } from '../../fit/types.js';
import type { DiskMatrix } from '../../matrix/types.js';
import { isOnDisk } from '../../matrix/storage.js';
import { OPTION_CHECKS } from '../../options/select.js';
import { checkOptions } from '../../util/option-checks.js';
import { warnTo } from '../../util/warn.js';
import { parseAddress } from '../queue/address.js';
import { connect } from '../queue/connect.js';
import { Dispatcher } from '../queue/dispatcher.js';
import { MemoryBudget } from '../survey/capacity.js';
import { coordinate } from './coordinator.js';
import { queueName } from './protocol.js';

export interface QueueOptions extends Pick<FactorizeOptions, 'onWarning' | 'onDiagnostic'> {
  /** A `redis://` URL. */
  queue: string;
  /** Once it aborts, this machine works on the blocks. Give the fit the same signal. */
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
export async function withQueue<Matrix extends DiskMatrix, Result>(
  matrix: Matrix,
  options: QueueOptions,
  use: (matrix: Matrix) => Promise<Result>,
): Promise<Result> {
  if (!isOnDisk(matrix)) throw new TypeError('A queue needs a matrix on disk, from openMatrix.');
  const { queue, ...rest } = { ...options };
  const address = parseAddress(queue);
  const { signal, onWarning, onDiagnostic } = OPTION_CHECKS;
  checkOptions(rest, { signal, onWarning, onDiagnostic });
  const caller = { queueName: queueName(), warn: warnTo(rest), signal: rest.signal };
  const dispatcher = new Dispatcher(await connect(address), { ...caller, task: 'fit' });
  const runOnQueue = coordinate(dispatcher);
  const oneAtATime = new MemoryBudget(1);
  let isOpen = true;
  const isLocal = () => !isOpen || rest.signal?.aborted;
  const spread: Spread = (executor, operation) =>
    oneAtATime.spend(1, () =>
      isLocal() ? executor.run(operation) : runOnQueue(executor, operation),
    );
  try {
    return await use({ ...matrix, makeExecutor: blockExecutor(spread) });
  } finally {
    isOpen = false;
    await dispatcher.close();
  }
}
