// What a fit and its workers send each other. All of it ends with the fit's session.
import { SOURCES } from '../../engines/cpu/binary.generated.js';
import type { Operation } from '../../engines/cpu/executor.js';
import type { Problem } from '../../engines/engine.js';
import type { BlockMatrix } from '../../matrix/blocks.js';
import { plan } from '../../objective/plan.js';
import { objectiveOf } from '../../objective/objective.js';
import { bytesOf } from '../../util/bytes.js';
import { queueVersion } from '../queue/connect.js';
import type { Session } from '../queue/session.js';

/** Builds with other kernels may give other bits, so each has its own queue. */
export const queueName = () => `blocks-${queueVersion()}-${SOURCES}`;

export interface BlockJob {
  /** The fit's numbers for the matrix, the problem and this operation. */
  matrix: number;
  problem: number;
  step: number;
  operation: Operation;
  index: number;
}

export const payloadsOf = (
  session: Session,
  { matrix, problem, step, operation, index }: BlockJob,
) => ({
  problem: session.payload(`problem-${problem}`),
  block: session.payload(`block-${matrix}-${operation.side}-${index}`),
  shared: session.payload(`shared-${step}`),
  lines: session.payload(`lines-${step}-${index}`),
  result: session.payload(`result-${step}-${index}`),
});

/** Copies bytes back to the parts that they were joined from. */
export function scatter(bytes: Uint8Array, parts: Uint8Array[]): void {
  const expected = parts.reduce((total, part) => total + part.length, 0);
  if (bytes.length !== expected) {
    throw new Error(`The queue gave ${bytes.length} bytes of a factor, and not ${expected}.`);
  }
  let at = 0;
  for (const part of parts) part.set(bytes.subarray(at, (at += part.length)));
}

/** A line of JSON, and then the lines' sums. */
export function encodeProblem({ data, scale, loss, lineSums }: Problem<BlockMatrix>, rank: number) {
  const { shape, nnz, blocks } = data;
  const header = Buffer.from(
    `${JSON.stringify({ shape, nnz, blocks, scale, loss: loss.name, rank })}\n`,
  );
  return Buffer.concat([header, bytesOf(lineSums.W), bytesOf(lineSums.H)]);
}

export function decodeProblem(bytes: Buffer, read: BlockMatrix['read']) {
  const end = bytes.indexOf('\n');
  const { shape, nnz, blocks, scale, loss, rank } = JSON.parse(bytes.toString('utf8', 0, end));
  const lineSums = { W: new Float64Array(shape[0]), H: new Float64Array(shape[1]) };
  scatter(bytes.subarray(end + 1), [bytesOf(lineSums.W), bytesOf(lineSums.H)]);
  const objective = objectiveOf({ loss });
  const { storage, passes } = plan(objective, { storage: 'disk' });
  const data = { shape, nnz, blocks, read };
  const problem: Problem<BlockMatrix> = {
    ...{ data, storage, passes },
    scale,
    lineSums,
    loss: objective.loss,
  };
  return { problem, rank: rank as number };
}
