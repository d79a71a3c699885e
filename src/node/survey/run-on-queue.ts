import type { Batch } from '../../survey/run.js';
import type { Address } from '../queue/address.js';
import { connect, queueVersion } from '../queue/connect.js';
import { Dispatcher, type Job } from '../queue/dispatcher.js';
import { toPlain } from './plain-matrix.js';
import * as protocol from './protocol.js';

/** Has the workers of a queue run a batch, but for the runs whose outcomes are already stored. */
export async function runOnQueue(batch: Batch, address: Address): Promise<void> {
  const { recipe, runs, signal, warn } = batch;
  const plain = toPlain(batch.matrix);
  const matrix = protocol.matrixRef(plain);
  const connection = await connect(address);
  const jobs = runs.map((run): Job => {
    const data = { matrix, recipe, run };
    const payloads = protocol.payloadsOf(connection.redis, data);
    return {
      id: protocol.jobId(queueVersion(), data),
      title: `rank ${run.rank}, ${run.kind} ${run.index + 1}`,
      data,
      inputs: [[payloads.matrix, () => new Uint8Array(plain.buffer)]],
      output: payloads.outcome,
      receive: (bytes, isReused) => batch.deliver(run, protocol.decodeOutcome(bytes), isReused),
    };
  });
  const queueName = protocol.queueName();
  const dispatcher = new Dispatcher(connection, { task: 'survey', queueName, signal, warn });
  await dispatcher.run(jobs, { reuse: true }).finally(() => dispatcher.close());
}
