import { toAnyMatrix, toHost } from '../matrix/input.js';
import { checkLimit, LIMITS } from '../matrix/limits.js';
import { measure } from '../matrix/measure.js';
import { expectEngine } from '../engines/choose.js';
import { scan, type Scanned } from '../engines/cpu/scan.js';
import { axisOf, opposite, pair, SIDES, type Side } from '../matrix/sides.js';
import { isFairlyFull, isOnDisk, storageOf } from '../matrix/storage.js';
import type { ByAxis, DiskMatrix, HostMatrix, MatrixInput } from '../matrix/types.js';
import { termsOf } from '../objective/objective.js';
import { plan } from '../objective/plan.js';
import { conditionsOf, REACH } from '../solvers/conditioning.js';
import { powerOfTwo } from '../util/numbers.js';
import type { Warn } from '../util/warn.js';
import { readGiven, type Known } from './known.js';
import { asPlanned, checkZeros, sumSquares } from './loss-data.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { withoutUnseen, withUnseenMissing } from './unseen.js';
import { applyWeights } from './weights.js';

/** `components` are those of `init.W` that count, if not all do. */
export async function prepareProblem(
  input: MatrixInput | DiskMatrix,
  settings: Settings,
  warn: Warn,
  components?: readonly number[],
): Promise<ScaledProblem> {
  const { rank, fixed, objective } = settings;
  const { loss } = objective;
  const task = { kernels: settings.kernels, weights: settings.weights };
  let V = asPlanned(await toAnyMatrix('V', input), loss, task);
  plan(objective, { ...task, storage: storageOf(V).kind });
  const [rows, columns] = V.shape;
  const name = `A ${rows}×${columns} matrix at rank ${rank}`;
  checkLimit(name, (rows + columns) * rank, 'entries in W and H', LIMITS.factorEntries);

  expectEngine(V, settings);
  const given = await readGiven(V.shape, settings, components);
  const held = SIDES.flatMap((side) => (fixed[side].includes(0) ? [] : { side, ...given[side]! }));
  for (const { side, dictionary } of loss.allowsZeroModel ? [] : held) {
    V = await withoutUnseen(V, dictionary, warn, side);
  }
  const conditions =
    held.length === 1
      ? conditionsOf(held[0].dictionary, loss, termsOf(objective, opposite(held[0].side)).quadratic)
      : [];
  // Such codes need the residuals, which every engine has for dense data.
  if (Math.max(...conditions) > REACH.bySums && !isOnDisk(V) && isFairlyFull(V)) {
    V = storageOf(V).toDense('V');
  }
  const { kind, measures } = storageOf(V);
  const { data, weights, weightUnit, excess } = measures
    ? { data: V, weightUnit: 1, excess: 0 }
    : await foldWeights(V as HostMatrix, held, settings);
  const scanned: Scanned = measures ?? scan('V', data as HostMatrix);
  const scale = 1 / powerOfTwo(scanned.largest || 1);
  const times = (factor: number, totals: ByAxis<Float64Array>) =>
    pair((side) => totals[axisOf(side)].map((total) => total * factor));
  const { passes } = plan({ loss, penalties: [] }, { storage: kind, weights });
  checkZeros('V', { data: data as HostMatrix, weights: weights?.matrix, scale }, loss);
  const squares = loss.usesGram && (measures?.squares ?? sumSquares(data as HostMatrix, weights));
  return {
    ...{ data, stats: scanned.stats, storage: kind, passes, scale, given, conditions },
    // The Gram matrix is corrected by sparse weights only.
    weights:
      weights && passes === 'gram'
        ? { ...weights, matrix: storageOf(weights.matrix).toSparse() }
        : weights,
    loss: loss.scaled?.(scale) ?? loss,
    hasEntryTerms: !!objective.onShares,
    lineSums: times(scale, [scanned.rowSums, scanned.columnSums]),
    halfSquares: squares ? times(scale ** 2 / 2, squares) : undefined,
    dataSum: scanned.total * scale,
    costUnit: weightUnit / scale ** loss.degree,
    excess: loss.usesKlKernels ? excess * scale : 0,
  };
}

async function foldWeights(V: HostMatrix, held: (Known & { side: Side })[], settings: Settings) {
  const { missing, weights, objective } = settings;
  // Under such a loss, a zero has a cost even against the least model that float32 can hold.
  const hidesUnseen = objective.loss.stressesSmallValues && held.length > 0;
  if (hidesUnseen && !missing) measure('V', V);
  if (hidesUnseen) for (const it of held) V = withUnseenMissing(V, it.dictionary, it.side);
  const given = weights && (await toHost('weights', weights));
  return applyWeights(V, given, missing === 'nan' || hidesUnseen);
}
