// New data, prepared as a model's own was.
import { withinReach, type AnyData } from '../../analysis/filter.js';
import { quoteSome } from '../../io/messages.js';
import { selectLines, storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix } from '../../matrix/types.js';
import { mapPreparation } from '../../model/preparation.js';
import type { Preparation } from '../../model/types.js';
import type { Objective } from '../../objective/objective.js';
import type { Filter } from '../../options/table.js';
import { range } from '../../util/numbers.js';
import { diagnose } from '../../util/warn.js';
import { FEW_SAMPLES, readBatches, type Batches } from './batches.js';
import { factorsUnder } from './learn-factors.js';
import {
  asGiven,
  checkCombination,
  withScaling,
  type PrepareOptions,
  type Use,
} from './prepared.js';
import { batchSizes, ones, scalingOf } from './scaling.js';

/** A feature that the model lacks, or left out, has zeros where its divisors would be. */
const orOnes = ({ shape, values }: DenseMatrix) => ({ shape, values: values.map((it) => it || 1) });

/** `rows` has the model's row for each of the data's and W's. */
export async function withPreparedLike<T>(
  data: AnyData,
  { W, rows, preparation }: { W: DenseMatrix; rows: number[]; preparation?: Preparation },
  options: PrepareOptions & { objective: Objective; filter?: Filter },
  use: Use<T>,
): Promise<T> {
  const { scale, batch, filter, objective, warn } = options;
  const known = mapPreparation(preparation, (matrix) => selectLines(matrix, 0, rows));
  if (batch && !known?.batchFactors) {
    throw new TypeError('The model was fitted without batches, so it cannot correct them.');
  }
  if (!known) return use(asGiven(data));
  checkCombination(data, options, [known.scales && 'scale', known.batchFactors && 'batch']);
  const V = await withinReach(data.V, W, { loss: objective.loss, filter }, warn);
  const scales = orOnes(known.scales ?? ones(V.shape[0], 1)).values;
  const batches = readBatches(batch, V.shape);
  const factors = known.batchFactors
    ? await factorsFor(V, batches, known, { W, scales, clusters: known.batchClusters }, options)
    : ones(V.shape[0], 1);
  const scaling = await scalingOf(V, scale, { factors, batchOf: batches.batchOf }, scales);
  const own = known.batchFactors && { batchNames: batches.names, batchFactors: factors };
  return withScaling(V, scaling, own, use);
}

/** The model's factors for the batches that it knows, and new ones for the rest. */
async function factorsFor(
  V: AnyMatrix,
  { names, batchOf }: Batches,
  { batchNames, batchFactors }: Preparation,
  model: Parameters<typeof factorsUnder>[2],
  options: PrepareOptions,
): Promise<DenseMatrix> {
  const { batch, warn } = options;
  const places = names.map((name) => (batch ? batchNames!.indexOf(name) : -1));
  const factors = orOnes(selectLines(batchFactors!, 1, places));
  const sizes = batchSizes({ factors, batchOf });
  const unseen = range(0, names.length).filter((b) => places[b] < 0);
  const fresh = unseen.filter((b) => sizes[b] >= FEW_SAMPLES);
  const small = unseen.filter((b) => !fresh.includes(b)).map((b) => names[b]);
  if (!batch) {
    const text =
      'The model corrects batches, and takes these samples as one new batch. To name theirs, use ';
    warn(diagnose('unnamed-batch', {}, text, { option: 'batch' }, '.'));
  }
  if (small.length > 0) {
    const text = `New batches of fewer than ${FEW_SAMPLES} samples are not corrected: ${quoteSome(small)}.`;
    warn(diagnose('small-batches', { batches: small }, text));
  }
  if (fresh.length === 0) return factors;

  const samples = range(0, V.shape[1]).filter((t) => fresh.includes(batchOf[t]));
  const batches = {
    names: fresh.map((b) => names[b]),
    batchOf: Int32Array.from(samples, (t) => fresh.indexOf(batchOf[t])),
  };
  const learned = await storageOf(V).withSelection([range(0, V.shape[0]), samples], (some) =>
    factorsUnder(some, batches, model, options),
  );
  learned.values.forEach((value, k) => {
    factors.values[Math.floor(k / fresh.length) * names.length + fresh[k % fresh.length]] = value;
  });
  return factors;
}
