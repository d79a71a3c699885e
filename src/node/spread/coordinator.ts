import type { BlockExecutor } from '../../engines/cpu/blocks.js';
import type { Operation } from '../../engines/cpu/executor.js';
import { axisOf } from '../../matrix/sides.js';
import type { DiskMatrix } from '../../matrix/types.js';
import { concatBytes } from '../../util/bytes.js';
import type { Dispatcher, Job } from '../queue/dispatcher.js';
import * as protocol from './protocol.js';

/** Turns a fit's operations, one at a time, into a job for each block. */
export function coordinate(dispatcher: Dispatcher) {
  const matrices: string[] = [];
  const problems = new WeakMap<BlockExecutor, number>();
  let step = 0;
  return async (executor: BlockExecutor, operation: Operation): Promise<void> => {
    const { side } = operation;
    const { shape, nnz, checksums } = executor.problem.data as DiskMatrix;
    const contents = JSON.stringify([shape, nnz, checksums]);
    if (!matrices.includes(contents)) matrices.push(contents);
    step++;
    if (!problems.has(executor)) problems.set(executor, step);
    const [matrix, problem] = [matrices.indexOf(contents), problems.get(executor)!];
    const { rank } = executor.space.layout;
    const undone = new Set(executor.blocksOf(side).keys());

    const jobs = [...undone].map((index): Job => {
      const data = { matrix, problem, step, operation, index };
      const payloads = protocol.payloadsOf(dispatcher.session, data);
      const readBlock = async () => {
        const bytes = Buffer.alloc(executor.blocksOf(side)[index].bytes);
        await executor.problem.data.read(axisOf(side), index, bytes);
        return bytes;
      };
      return {
        id: `${dispatcher.session.id}-${step}-${index}`,
        title: `block ${index + 1} of ${side}`,
        data,
        inputs: [
          [payloads.problem, () => protocol.encodeProblem(executor.problem, rank)],
          [payloads.block, readBlock],
          [payloads.shared, (allocate) => concatBytes(executor.sharedBy(side), allocate)],
          [payloads.lines, (allocate) => concatBytes(executor.linesOf(side, index), allocate)],
        ],
        output: payloads.result,
        receive(bytes) {
          protocol.scatter(bytes, executor.linesOf(side, index));
          undone.delete(index);
          payloads.result.remove();
          dispatcher.release(payloads.lines);
          if (undone.size === 0) dispatcher.release(payloads.shared);
        },
      };
    });
    await dispatcher.run(jobs);
    // An interrupted fit ends its iteration here, so that it waits for nobody.
    if (undone.size > 0) await executor.run(operation, [...undone]);
  };
}
