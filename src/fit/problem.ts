import { toHost, type HostMatrix, type MatrixInput } from '../matrix/input.js';
import { checkLimit, LIMITS } from '../matrix/limits.js';
import { measure } from '../matrix/measure.js';
import { expectEngine } from '../engines/choose.js';
import { scan } from '../engines/cpu/scan.js';
import { SIDES } from '../engines/engine.js';
import { isStored, type StoredMatrix } from '../matrix/stored.js';
import { powerOfTwo } from '../util/numbers.js';
import type { Warn } from '../util/warn.js';
import { readGiven } from './known.js';
import { findHalfSquares, refuseZeros, storedFor } from './loss-data.js';
import { betaOf, dropsUnseen } from './loss.js';
import type { Settings } from './options.js';
import type { ScaledProblem } from './scaled-problem.js';
import { storedProblem } from './stored-problem.js';
import { withoutUnseen, withUnseenMissing } from './unseen.js';
import { applyWeights, storedLike } from './weights.js';

export async function prepareProblem(
  input: MatrixInput | StoredMatrix,
  settings: Settings,
  warn: Warn,
): Promise<ScaledProblem> {
  const { rank, missing, fixed } = settings;
  const beta = betaOf(settings.loss);
  const matrix = isStored(input) ? input : storedFor(beta, await toHost('V', input));
  const [rows, columns] = matrix.shape;
  const name = `A ${rows}×${columns} matrix at rank ${rank}`;
  checkLimit(name, (rows + columns) * rank, 'entries in W and H', LIMITS.factorEntries);

  expectEngine(matrix, settings);
  const given = await readGiven(matrix.shape, settings);
  if (isStored(matrix)) return storedProblem(matrix, given, settings, warn);
  let V = matrix;
  const held = SIDES.filter((side) => !fixed[side].includes(0));
  if (dropsUnseen(beta)) for (const side of held) V = withoutUnseen(V, given[side]!, warn, side);
  // Below β = 1, a zero has a cost even against the least model that float32 can hold.
  const hidesUnseen = beta < 1 && held.length > 0;
  if (hidesUnseen && !missing) measure('V', V);
  if (hidesUnseen) for (const side of held) V = withUnseenMissing(V, given[side]!, side);

  const { data, weights, weightUnit, excess } = applyWeights(
    V,
    settings.weights && (await toHost('weights', settings.weights)),
    missing === 'nan' || hidesUnseen,
  );
  const { rowSums, columnSums, total, largest, stats } = scan('V', data);
  const scale = 1 / powerOfTwo(largest || 1);
  const problem: ScaledProblem<HostMatrix> = {
    data,
    stats,
    weights: weights && beta === 2 ? storedLike(data, weights) : weights,
    beta,
    scale,
    lineSums: { W: rowSums.map((sum) => sum * scale), H: columnSums.map((sum) => sum * scale) },
    dataSum: total * scale,
    costUnit: weightUnit / scale ** beta,
    excess: beta === 1 ? excess * scale : 0,
    given,
  };
  if (beta === 0) refuseZeros(problem);
  return beta === 2 ? { ...problem, halfSquares: findHalfSquares(problem) } : problem;
}
