import type { BlockVisitor } from '../../engines/cpu/blocks.js';
import type { Visit } from '../../engines/cpu/visits.js';
import type { DiskMatrix } from '../../matrix/disk.js';
import { concatBytes } from '../../util/bytes.js';
import type { Dispatcher, Job } from '../queue/dispatcher.js';
import * as protocol from './protocol.js';

/** Turns a fit's visits, one at a time, into a job for each block. */
export function coordinate(dispatcher: Dispatcher) {
  const matrices: string[] = [];
  const problems = new WeakMap<BlockVisitor, number>();
  let step = 0;
  return async (visitor: BlockVisitor, visit: Visit): Promise<void> => {
    const { side } = visit;
    const { shape, nnz, checksums } = visitor.problem.data as DiskMatrix;
    const contents = JSON.stringify([shape, nnz, checksums]);
    if (!matrices.includes(contents)) matrices.push(contents);
    step++;
    if (!problems.has(visitor)) problems.set(visitor, step);
    const [matrix, problem] = [matrices.indexOf(contents), problems.get(visitor)!];
    const { rank } = visitor.space.layout;
    const undone = new Set(visitor.blocksOf(side).keys());

    const jobs = [...undone].map((index): Job => {
      const data = { matrix, problem, step, visit, index };
      const payloads = protocol.payloadsOf(dispatcher.session, data);
      const readBlock = async () => {
        const bytes = Buffer.alloc(visitor.blocksOf(side)[index].bytes);
        await visitor.problem.data.read(side === 'W' ? 0 : 1, index, bytes);
        return bytes;
      };
      return {
        id: `${dispatcher.session.id}-${step}-${index}`,
        title: `block ${index + 1} of ${side}`,
        data,
        inputs: [
          [payloads.problem, () => protocol.encodeProblem(visitor.problem, rank)],
          [payloads.block, readBlock],
          [payloads.shared, (allocate) => concatBytes(visitor.sharedBy(side), allocate)],
          [payloads.lines, (allocate) => concatBytes(visitor.linesOf(side, index), allocate)],
        ],
        output: payloads.result,
        receive(bytes) {
          protocol.scatter(bytes, visitor.linesOf(side, index));
          undone.delete(index);
          payloads.result.remove();
          dispatcher.release(payloads.lines);
          if (undone.size === 0) dispatcher.release(payloads.shared);
        },
      };
    });
    await dispatcher.run(jobs);
    // An interrupted fit ends its iteration here, so that it waits for nobody.
    if (undone.size > 0) await visitor.run(visit, [...undone]);
  };
}
