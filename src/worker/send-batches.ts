import { batchesOf, checkFinite, partsOf, readsOnce } from '../estimator/stream/batches.js';
import type { Batch, BatchSource } from '../estimator/types.js';
import { isTensor } from '../matrix/guards.js';
import type { MatrixInput } from '../matrix/types.js';
import { pack } from './pack.js';
import type { Parcel, RemoteBatches } from './protocol.js';

/** Offers a source to the worker. `close` ends the pass that is under way, if one is. */
export function sendBatches(source: BatchSource): { batches: RemoteBatches; close(): unknown } {
  checkFinite(source);
  let pass: AsyncGenerator<Batch> | undefined;
  let index = 0;
  const close = () => pass?.return(undefined);
  const batches: RemoteBatches = {
    once: readsOnce(source),
    async open() {
      await close();
      pass = batchesOf(source);
      index = 0;
    },
    async next() {
      const { done, value } = await pass!.next();
      if (done) return undefined;
      const { xs, weights } = partsOf(value);
      const name = `Batch ${index++}`;
      return { xs: await packRows(name, xs), weights: weights && (await packRows(name, weights)) };
    },
  };
  return { batches, close };
}

/** A batch may be a lone sample. */
async function packRows(name: string, rows: MatrixInput | ArrayLike<number>): Promise<Parcel> {
  if (isTensor(rows) && rows.rank === 1) return { sparse: false, content: await rows.data() };
  return pack(name, rows as MatrixInput, []);
}
